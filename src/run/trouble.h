// SPDX-License-Identifier: GPL-2.0-or-later
// Why a recipe's bash ended early, put together from its records and its last output.
#pragma once

#include "repo/workspace.h"
#include "util/record.h"

// Starts as {0}.
struct trouble {
	strv sourcing;         // the files that are being sourced, outermost first
	struct map copies;     // the name of a normalised copy -> its file
	strv death;            // the first die: its message, then a file and a line for each frame
	const char *culprit;   // the variable that it is about
	const char *unsourced; // the status with which `source` failed
	bool too_deep;
};

// Takes in one record, which must live as long as the trouble. Returns false if it is none of
// these.
bool trouble_add(struct arena *arena, struct trouble *trouble, const strv *record);
// Whether bash has said that it is about to end.
bool trouble_is_fatal(const struct trouble *trouble);
// The host's name of the file that is being sourced, or else of the recipe.
NEVER_NULL const char *trouble_file(struct arena *arena, const struct workspace *workspace,
                                    const struct recipe_file *file, const struct trouble *trouble);
// `ending` says how bash ended, such as "exited with status 0".
NEW_ERROR trouble_error(const struct workspace *workspace, const struct recipe_file *file,
                        const struct trouble *trouble, const char *output, const char *ending);
