// SPDX-License-Identifier: GPL-2.0-or-later
// The work on one package, done in a process of its own.
#pragma once

#include "plan/farm/farm.h"

enum job_kind {
	JOB_FETCH, // only download; this needs neither a job slot nor the dependencies
	JOB_MAKE,  // all that the task needs
};

// Call it in a child: it changes the farm, and takes over the log's messages.
void job_run(struct farm *farm, struct task *task, enum job_kind kind, int channel,
             const int jobserver[2]);
