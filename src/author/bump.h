// SPDX-License-Identifier: GPL-2.0-or-later
// --bump: the steps of moving a recipe to another version.
#pragma once

#include "recipe/build.h"

// The file that the recipe would be. Fails if the tree has that version.
MUST_CHECK struct error *bump_destination(struct arena *arena, const struct recipe_file *from,
                                          const char *version, const struct recipe_file **to);

// Runs `change` in a process of its own. Unless that succeeds, the recipe gets its name back, and
// the Manifest and the lock their content; *status is then 1. It is 1 too if `change` gives
// BUMP_UNFINISHED, but the tree stays as that left it.
enum {
	BUMP_UNFINISHED = 3
};
typedef struct error *bump_change(void *context, int *status);
MUST_CHECK struct error *bump_or_undo(struct arena *arena, const struct workspace *workspace,
                                      const struct recipe_file *from, const struct recipe_file *to,
                                      bump_change *change, void *context, int *status);

// Refuses downloads that are still the old version's, and drops the Manifest's entries for names
// that now mean another file.
MUST_CHECK struct error *bump_downloads(struct arena *arena, const struct recipe *old,
                                        const struct recipe *new);

// Unpacks the downloads, which must be there, and names and counts each patch that does not apply.
MUST_CHECK struct error *bump_try_patches(struct arena *arena, const struct build *build,
                                          size_t *failures);
