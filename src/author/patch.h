// SPDX-License-Identifier: GPL-2.0-or-later
// --save-patch: from the edits in a work folder to a patch of the recipe.
#pragma once

#include "run/run.h"

// The request is that of the work folder, locked and staged. `name` is a file's, in files/.
MUST_CHECK struct error *patch_save(struct arena *arena, const struct run_request *request,
                                    const char *name);

// A recipe's bytes, which end in a NUL, with the word as its last patch. NULL where that takes a
// person.
const char *patch_add_to_text(struct arena *arena, const char *bytes, size_t size,
                              const char *word);
