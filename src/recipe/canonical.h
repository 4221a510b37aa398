// SPDX-License-Identifier: GPL-2.0-or-later
// A recipe's variables in the spelling that Paludis gives them.
#pragma once

#include "recipe/recipe.h"

// Platforms and annotations are sorted, values bracketed, and groups that say nothing dissolved.
// Free text stays as it is.
NEVER_NULL const char *canonical_variable(struct arena *arena, const struct recipe *recipe,
                                          const char *name);
