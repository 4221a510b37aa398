// SPDX-License-Identifier: GPL-2.0-or-later
// Packing an image in each format that was asked for, and keeping the indexes current.
#pragma once

#include "image/image.h"
#include "recipe/choices.h"

// A package as the packers see it: no recipe behind it.
struct package;

// A dependency from the same tree that was built before.
struct built_dependency {
	const struct recipe *recipe;
	const struct choices *choices;
	const char *image; // its root
};

struct pack_input {
	const struct workspace *workspace;
	const struct recipe *recipe;
	const struct choices *choices;
	const struct build_facts *facts;
	VEC(struct built_dependency) dependencies;
	struct sha256 sources; // of the recipe, its files and its downloads
	const char *products;  // the folder of what the build left in ${TEMP}/products, or NULL
};

MUST_CHECK struct error *package_describe(struct arena *arena, const struct pack_input *input,
                                          struct package **package);
// Writes the formats side by side into settings->output, and updates their indexes. Appends one
// path for each format, in their order, relative to the output folder. Prints the audit.
MUST_CHECK struct error *pack_all(struct arena *arena, const struct settings *settings,
                                  const strv *formats, const struct package *package,
                                  const struct image *image, strv *paths);
