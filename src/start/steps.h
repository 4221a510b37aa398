// SPDX-License-Identifier: GPL-2.0-or-later
// What the steps of a start share.
#pragma once

#include "start/start.h"

// When a trial is ended. None is a time by the clock, so a loaded machine gets as far.
struct budget {
	double cpu_seconds;
	unsigned idle_checks; // in a row, at which it only waits
	unsigned tasks;
};

// One command in a sandbox that shows the prefix, and of the host what the bare system has.
struct trial {
	strv command;
	const char *script; // a text whose file becomes the first argument, or NULL
	struct budget budget;
	const char *language; // of its messages, or NULL

	bool whole_host, installing;

	int exec_error;
	bool ended;  // by itself
	bool failed; // and not with status 0
	int status;
	const char *output, *errors;
	strv commands;      // the names of those that it looked for in vain
	const char *hidden; // the last of the host's files that it was not shown, or NULL
	const char *
		astray; // a file of the package that it looked for only outside the prefix, or NULL
};

// trial.c
MUST_CHECK struct error *trial_run(struct arena *arena, struct start *start, struct trial *trial);
// The last line of its errors, or else how it ended.
NEVER_NULL const char *trial_last_words(struct arena *arena, const struct trial *trial);

// complaints.c
// Adds a finding, unless the file has one of that kind. The format follows the file's name.
PRINTF(5, 6)
void start_find(struct start *start, const struct image_file *file, const char *kind,
                const char *remedy, const char *format, ...);
// The same for something that is missing. `hidden` is the host's copy, if it may have one.
void start_find_lack(struct start *start, const struct image_file *file, const char *kind,
                     enum lack lack, const char *name, const char *hidden,
                     const char *what_happened);
// Makes a finding of a failure to execute, load or import that the trial shows. Returns whether it
// did.
bool start_find_complaint(struct start *start, const struct image_file *file,
                          const struct trial *trial, const char *verb);

// libraries.c, programs.c and modules.c
MUST_CHECK struct error *start_loader(struct start *start);
MUST_CHECK struct error *start_programs(struct start *start);
MUST_CHECK struct error *start_imports(struct start *start);
bool is_command(const struct image_file *file);

bool start_prefix_has(const struct start *start, const char *flat);
