// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/words.h"

#include <string.h>

bool has_word(const char *list, const char *word)
{
	size_t length = strlen(word);
	for (const char *at = list, *end; *at; at = end + (*end == ' ')) {
		end = strchrnul(at, ' ');
		if ((size_t)(end - at) == length && *at == *word && memcmp(at, word, length) == 0)
			return true;
	}
	return false;
}
