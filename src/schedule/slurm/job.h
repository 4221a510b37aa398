// SPDX-License-Identifier: GPL-2.0-or-later
// One package as a Slurm job: its script, and the answer that it leaves for the run.
//
// The answer is the job's standard output, as records:
//     message LEVEL TEXT | package PATH | log PATH | phase NAME | node NAME
//     error MESSAGE FILE LINE ADVICE
//     result STATUS REASON START END                 last, and only if the job got that far
#pragma once

#include "schedule/farm.h"

NEVER_NULL const char *slurm_job_script(struct arena *arena, const struct farm *farm,
                                        const struct task *task);

// Finishes the task as the answer says. False if the file holds no whole answer.
bool slurm_job_take_answer(struct farm *farm, struct task *task, const char *path);
