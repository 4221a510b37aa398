// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/words.h"

#include <string.h>

bool has_word(const char *list, const char *word)
{
	size_t length = strlen(word);
	if (!length || strchr(word, ' '))
		return false;
	for (const char *at = list; (at = strstr(at, word)); at++)
		if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
			return true;
	return false;
}
