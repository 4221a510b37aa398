// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/option.h"

#include "util/alloc.h"
#include "util/str.h"

// With its colon; 0 without a group.
static size_t group_length(const char *option)
{
	const char *colon = strchr(option, ':');
	return colon ? (size_t)(colon - option) + 1 : 0;
}

bool options_share_group(const char *a, const char *b)
{
	size_t length = group_length(a);
	return length == group_length(b) && strncmp(a, b, length) == 0;
}

bool option_is_pattern(const char *name)
{
	return streq(name + group_length(name), "*");
}

bool option_matches(const char *pattern, const char *option)
{
	return option_is_pattern(pattern) ? options_share_group(pattern, option)
	                                  : streq(pattern, option);
}

char *option_group_pattern(const char *option)
{
	return xasprintf("%.*s*", (int)group_length(option), option);
}
