// SPDX-License-Identifier: GPL-2.0-or-later
// Carrying out a farm's tasks on a Slurm cluster: one job a package, over a shared file system.
#pragma once

#include "schedule/farm.h"

// Like local_run(): every task has its result afterwards, and no job is left in the queue.
MUST_CHECK struct error *slurm_run(struct farm *farm);

// The other end: builds the one target of a job, and answers slurm_run() on standard output.
MUST_CHECK struct error *slurm_serve(struct farm *farm);
