// SPDX-License-Identifier: GPL-2.0-or-later
// The first tree's packages, read as they are asked for, and the choice among their versions.
#pragma once

#include "recipe/choices.h"
#include "repo/masks.h"

struct catalog {
	struct arena *arena;
	const struct workspace *workspace;
	struct loader *loader;
	struct masks masks;
	struct map packages; // cat/pkg -> recipe_files
	bool quiet;          // do not warn of misnamed files
};

MUST_CHECK struct error *catalog_open(struct arena *arena, const struct workspace *workspace,
                                      struct loader *loader, struct catalog *catalog);
// The best first: by falling version, and scm versions after all others.
MUST_CHECK struct error *catalog_versions(struct catalog *catalog, const char *package,
                                          recipe_files *files);
// Such as "1.0, 2.0, scm".
NEVER_NULL const char *versions_text(struct arena *arena, const recipe_files *files);

// Why a version is masked, as "is masked ...", or NULL. Without its recipe, only the masks that
// need no slot and no PLATFORMS are seen.
const char *catalog_mask(struct arena *arena, const struct catalog *catalog,
                         const struct recipe_file *file, const struct recipe *recipe);

// Appends the files that catalog_search() is likely to load, so that they can be loaded together.
MUST_CHECK struct error *catalog_likely(struct arena *arena, struct catalog *catalog,
                                        const char *package, const struct spec *spec,
                                        recipe_files *files);

// Why a version will not do.
struct objection {
	const char *reason; // goes on a sentence that starts with its id; NULL if it will do
	const char *advice; // or NULL
};

struct search {
	const char *package;
	const struct spec *spec;
	bool ignore_masks;
	// May be NULL. Sees only recipes that are not broken.
	struct objection (*examine)(void *context, const struct recipe *recipe);
	void *context;

	// The best match, or NULL. It is broken if the version that would have been chosen is.
	const struct recipe *best;
	// Without a match: why there is none, and what to do, or NULL.
	const char *why_not, *advice;
};

// The texts go into `arena`.
MUST_CHECK struct error *catalog_search(struct arena *arena, struct catalog *catalog,
                                        struct search *search);

// What stands between a recipe's choices and the option requirements of a spec.
struct objection options_objection(struct arena *arena, const struct recipe *recipe,
                                   const struct choices *choices, const struct spec *spec,
                                   const struct choices *asker);
