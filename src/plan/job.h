// SPDX-License-Identifier: GPL-2.0-or-later
// The work on one package, done in a process of its own.
//
// The process tells its parent, as records:
//     activity TEXT | message LEVEL TEXT | output TEXT          at any time
//     log PATH | package PATH | reason TEXT | phase NAME        what is true so far
//     entry KEY DIGEST, and then built or cached                at the end of a success
//     fetched                                                   at the end of JOB_FETCH
//     error MESSAGE FILE LINE ADVICE                            at the end of a failure
#pragma once

#include "plan/farm.h"

// Starts the lines that a job itself adds to a log.
#define JOB_LOG_MARK "=== exbuild: "

enum job_kind {
	JOB_FETCH, // only download; this needs neither a job slot nor the dependencies
	JOB_MAKE,  // all that the task needs
};

// Call it in a child: it changes the farm, and takes over the log's messages.
void job_run(struct farm *farm,
             struct task *task, // Starts the lines that a job itself adds to a log.
#define JOB_LOG_MARK "=== exbuild: "

             enum job_kind kind, int channel, const int jobserver[2]);
