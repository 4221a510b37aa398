// SPDX-License-Identifier: GPL-2.0-or-later
// The versions that metadata/repository_mask.conf keeps from being chosen.
#pragma once

#include "repo/workspace.h"

struct mask {
	const struct spec *spec;
	const char *token;       // such as "security", or NULL
	const char *description; // or NULL
	struct place place;
};

typedef VEC(struct mask) mask_list;

// Starts as {0}.
struct masks {
	struct map by_name; // a package's name, or "*" -> mask_list
};

// `file` is for the places, and is not copied.
MUST_CHECK struct error *masks_parse(struct arena *arena, const char *file, const char *text,
                                     struct masks *masks);
// Those of the first tree and of its masters.
MUST_CHECK struct error *masks_read(struct arena *arena, const struct workspace *workspace,
                                    struct masks *masks);
// The first mask on a recipe, or NULL. Without a slot, masks that name one are passed over.
const struct mask *masks_find(const struct masks *masks, const struct recipe_file *file,
                              const char *slot);
