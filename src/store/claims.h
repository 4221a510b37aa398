// SPDX-License-Identifier: GPL-2.0-or-later
// Whether the names of a run's packages are free, among themselves and in the output folder.
#pragma once

#include "plan/plan.h"
#include "repo/workspace.h"
#include "store/store.h"
#include "syntax/formats.h"

// Fails each step whose name, or one that its outputs may come to have, a format cannot hold or
// another package has. One that fails so takes no name from later ones, and neither does one that
// no tree gives any more.
void store_check_names(struct arena *arena, const struct store *store,
                       const struct workspace *workspace, const struct plan *plan);
// Whether a package that has a name, in lower case, in the output folder no longer claims it.
bool store_name_given_up(const struct store *store, const struct workspace *workspace,
                         const char *package, const char *key, enum family family);
