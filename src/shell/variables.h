// SPDX-License-Identifier: GPL-2.0-or-later
// The variables that a recipe is given, as records for its bash (see protocol.h).
#pragma once

#include "repo/workspace.h"
#include "util/buf.h"

void variables_set(struct buf *variables, const char *name, const char *value);
void variables_export(struct buf *variables, const char *name, const char *value);
// `kind` is "array", or "table" for keys and values in turn.
void variables_list(struct buf *variables, const char *kind, const char *name, const strv *items);

// The profile's. They go first, so that exbuild's own replace them.
void variables_of_profile(struct buf *variables, const struct profile *profile, const char *temp);
// The names of a recipe, its path, and where its exlibs are looked for.
void variables_of_recipe(struct buf *variables, const struct workspace *workspace,
                         const struct recipe_file *file);
// The standard prefix and EXPREFIX.
void variables_of_prefix(struct buf *variables, const char *standard, bool relocate);

MUST_CHECK struct error *variables_send(int fd, const struct buf *variables);
