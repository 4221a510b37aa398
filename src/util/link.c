// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/link.h"

#include <limits.h>
#include <unistd.h>

const char *link_target(struct arena *arena, int folder, const char *name)
{
	char text[PATH_MAX]; // Linux stores no longer target
	ssize_t length = readlinkat(folder, name, text, sizeof(text));

	return length < 0 ? NULL : arena_strndup(arena, text, length);
}
