// SPDX-License-Identifier: GPL-2.0-or-later
// A package's work folder, and the request that runs its phases there.
#pragma once

#include "plan/farm/farm.h"
#include "run/run.h"

// Starts as WORKPLACE.
struct workplace {
	struct run_request request; // with no log, jobserver or callbacks: those are the caller's
	int lock, cache_lock;
};
#define WORKPLACE ((struct workplace){.lock = -1, .cache_lock = -1})

// Unlocks. The folder stays.
void workplace_close(struct workplace *workplace);
#define autoworkplace CLEANUP(workplace_close)

// For --shell and --run: plans the recipe, locks its folder as the last build left it, and stages
// those of its dependencies that are built. Fetches nothing. It works despite a fault in the
// options or the graph, as long as the recipe can be read.
MUST_CHECK struct error *workplace_open(struct arena *arena, const struct workspace *workspace,
                                        struct loader *loader, const struct recipe_file *file,
                                        struct workplace *workplace);

// The steps of that, for a build.
MUST_CHECK struct error *workplace_lock(struct farm *farm, const struct task *task,
                                        struct workplace *workplace);
MUST_CHECK struct error *workplace_empty(const struct workplace *workplace);
MUST_CHECK struct error *workplace_stage(struct farm *farm, const struct task *task,
                                         struct workplace *workplace);

// Whether the folder holds a build that has begun, and whose image is still there.
bool workplace_resumable(const struct workplace *workplace);
MUST_CHECK struct error *workplace_set_resumable(const struct workplace *workplace, bool resumable);
