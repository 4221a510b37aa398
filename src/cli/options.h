// SPDX-License-Identifier: GPL-2.0-or-later
// The command line: one table of options, for the parser, the help and the completions.
#pragma once

#include "cli/command.h"
#include "util/error.h"

enum option_type {
	OPTION_HEADING,
	OPTION_MODE,
	OPTION_FLAG,
	OPTION_TEXT,
	OPTION_TEXTS,
	OPTION_PATH,
	OPTION_PATHS,
	OPTION_LIST,
	OPTION_COUNT,
	OPTION_SIZE,
	OPTION_DURATION,
	OPTION_LIMIT,
};

struct cli_option {
	const char *name;
	const char *argument; // how the help calls it; NULL if there is none
	const char *help;     // NULL hides the option
	const char *values;   // the words that the argument may be, or NULL for any
	size_t target;        // an offset into struct command, or the mode
	enum option_type type;
	unsigned modes; // a bit for each mode that takes it; 0 for all
	char letter;
	bool repeatable; // see settings.repeatable
};

// Ends with an entry that has neither name nor help.
extern const struct cli_option cli_options[];

#define EXIT_STATUSES                                                                      \
	"0 means success. 1 means that a build failed, a recipe is broken, or the check\n" \
	"found an error. 2 means a wrong call, or a target that does not exist."

// Such as "-o, --output DIR".
const char *option_synopsis(struct arena *arena, const struct cli_option *option);
// The help, and the words that the argument may be.
const char *option_description(struct arena *arena, const struct cli_option *option);

// Fills the command, defaults included. Its errors are usage errors.
MUST_CHECK struct error *options_parse(struct arena *arena, int argc, char **argv,
                                       struct command *command);
