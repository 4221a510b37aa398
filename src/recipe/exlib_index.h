// SPDX-License-Identifier: GPL-2.0-or-later
// Which file an exlib's name stands for, and its digest. Each folder and file is read once.
#pragma once

#include "recipe/recipe.h"

struct exlib_index {
	struct arena *arena;
	const struct workspace *workspace;
	struct map folders; // host path -> map of the exlibs in it
};

// NULL if none of the folders has it.
const struct exlib_use *exlib_index_find(struct exlib_index *index, const exlib_folders *folders,
                                         const char *name);
