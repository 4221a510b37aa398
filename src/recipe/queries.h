// SPDX-License-Identifier: GPL-2.0-or-later
// What a recipe's or an exlib's text asks about other packages, through has_version or
// best_version, and which compilers it names.
#pragma once

#include "util/vec.h"

// Starts as {0}.
struct queries {
	bool any;
	strv packages;  // each "cat/pkg" that is spelt out in such a call
	strv compilers; // beside the usual ones: such as clang, gfortran or gcc-13
};

void queries_find(struct arena *arena, const char *text, size_t size, struct queries *queries);
void queries_merge(struct arena *arena, const struct queries *more, struct queries *queries);
