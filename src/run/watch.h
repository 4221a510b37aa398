// SPDX-License-Identifier: GPL-2.0-or-later
// Following a running build: its log, its records, the clock, and how it ends.
#pragma once

#include "run/env.h"

// Runs phases/build.bash in the environment. With a `marker`, that file gets the name of each phase
// as it begins.
MUST_CHECK struct error *watch_build(struct arena *arena, struct build_env *env, const char *marker,
                                     struct run_end *result);
// A descriptor from which bash can read the environment's variables.
MUST_CHECK struct error *watch_variables_fd(const struct build_env *env, int *fd);
