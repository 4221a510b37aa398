// SPDX-License-Identifier: GPL-2.0-or-later
// From the targets on the command line to recipes.
#pragma once

#include "recipe/recipe.h"

// The recipes that settings->targets, --all and --since name, each once. Without any of them:
// every recipe of the first tree if `default_to_every`, else a usage error. With --since there may
// be none.
//
// `default_to_every` is for the modes that only read recipes. For them a folder stands for every
// recipe beneath it, and --since leaves dependents out.
MUST_CHECK struct error *select_targets(struct arena *arena, const struct workspace *workspace,
                                        struct loader *loader, bool default_to_every,
                                        recipe_files *files);
// Appends what one target names, as for a mode that only reads.
MUST_CHECK struct error *select_target(struct arena *arena, const struct workspace *workspace,
                                       struct loader *loader, const char *target,
                                       recipe_files *files);
