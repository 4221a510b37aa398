// SPDX-License-Identifier: GPL-2.0-or-later
// What src_fetch_extra last got for each version. The note lies beside what it describes, in the
// distdir, so that every cache that shares the distdir sees each fetch.
#pragma once

#include "run/run.h"

// NULL if the distdir holds nothing of the package, and "" if only the phase can tell.
const char *extra_recall(struct arena *arena, const struct settings *settings,
                         const struct recipe_file *file);
// All versions fetch into one folder. This keeps it as it is until *fd is closed.
MUST_CHECK struct error *extra_hold(const struct settings *settings, const struct recipe_file *file,
                                    int *fd);

struct fetched_extra {
	const char *revision; // as the phase named it, or NULL
	const char *value;    // as extra_recall() will give it
};

// Runs the phase, and notes what it got.
MUST_CHECK struct error *extra_fetch(struct arena *arena, const struct run_request *request,
                                     struct fetched_extra *got);
