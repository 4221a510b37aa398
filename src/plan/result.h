// SPDX-License-Identifier: GPL-2.0-or-later
// What became of one package in a run.
#pragma once

#include "util/error.h"
#include "util/vec.h"

enum result_status {
	RESULT_PENDING, // only while the run lasts
	RESULT_BUILT,
	RESULT_CACHED,
	RESULT_FAILED,
	RESULT_SKIPPED,
	RESULT_STATUS_COUNT,
};

// Paths are absolute. What does not apply is NULL, 0 or empty.
struct result {
	const char *id;
	enum result_status status;
	const char *reason;        // why it was built, kept or skipped, or the text of its error
	const struct error *error; // of a failure
	const char *phase;         // in which it failed: "src_compile", or "plan", "fetch", "pack"
	const char *log;
	strv packages;
	double start, end; // wall-clock seconds; equal if there was no work
	const char *node;  // of a Slurm job
};

// "built", "cached" and so on, as the JSON has it.
NEVER_NULL const char *result_status_name(enum result_status status);
bool result_succeeded(const struct result *result);
// The time for result.start and result.end.
double result_clock(void);
