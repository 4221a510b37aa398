// SPDX-License-Identifier: GPL-2.0-or-later
// --since: what changed in the first tree since a commit, and which recipes that affects.
#pragma once

#include "plan/catalog.h"
#include "plan/select.h"

// The paths, within the first tree and sorted, that differ from the commit: changed, new, deleted
// and untracked ones, under every name that links give them. "REF..." stands for the commit at
// which HEAD left REF.
MUST_CHECK struct error *since_changes(struct arena *arena, const struct workspace *workspace,
                                       const char *ref, strv *paths);
// The same for what is at or below some paths, in place of the layout. `tree` may be a master,
// which is looked up in the repository of the first.
MUST_CHECK struct error *since_changes_below(struct arena *arena, const struct tree *first,
                                             const struct tree *tree, const char *ref,
                                             const strv *roots, strv *paths);
// Git's own answer, which follows no link. Nothing that the tree's git configuration names is run.
MUST_CHECK struct error *since_ask_git(struct arena *arena, const struct tree *first,
                                       const struct tree *tree, const char *ref, const strv *roots,
                                       strv *paths);

// Appends the first tree's recipes whose text, files/, Manifest or exlibs are among the paths.
MUST_CHECK struct error *since_affected(struct arena *arena, const struct workspace *workspace,
                                        struct loader *loader, const strv *paths,
                                        recipe_files *files);

// Keeps the recipes that selection->since affects. When `building`, so do their dependencies,
// their licences' texts, their file: sources, the profile, the masks, exbuild.yaml and the lock.
MUST_CHECK struct error *since_narrow(struct catalog *catalog, const struct selection *selection,
                                      bool building, recipe_files *files);
