// SPDX-License-Identifier: GPL-2.0-or-later
// Following a running build: its log, its records, the clock, and how it ends.
#pragma once

#include "run/stage.h"

// Runs phases/build.bash on the stage. With a `marker`, that file gets the name of each phase as it
// begins.
MUST_CHECK struct error *watch_build(struct arena *arena, struct stage *stage, const char *marker,
                                     struct run_result *result);
// A descriptor from which bash can read the stage's job.
MUST_CHECK struct error *watch_job_fd(const struct stage *stage, int *fd);
