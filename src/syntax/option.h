// SPDX-License-Identifier: GPL-2.0-or-later
// Options' names: their groups, and the patterns "*" and "group:*" that stand for a whole group.
#pragma once

#include <stdbool.h>

// Options with no group count as one group.
bool options_share_group(const char *a, const char *b);
bool option_is_pattern(const char *name);
// Takes a pattern or a plain name.
bool option_matches(const char *pattern, const char *option);
// The pattern for an option's group, which the caller frees.
char *option_group_pattern(const char *option);
