// SPDX-License-Identifier: GPL-2.0-or-later
// The running bash, as our loadable builtins see it. Only bash.c includes bash's headers.
#pragma once

#include "util/error.h"
#include "util/vec.h"

struct word_list;

// A subcommand gets the arguments after its name. Its error goes to $__ex_error and gives status 1,
// or 2 if the error's code is ENOTSUP.
typedef struct error *subcommand_function(struct arena *arena, const strv *arguments);

struct subcommand {
	const char *name;
	size_t least_arguments;
	subcommand_function *run;
};

// Defined by each module; ends with {0}.
extern const struct subcommand subcommands[];

// NULL if it is not set.
const char *bash_find(const char *name);
// "" if it is not set.
NEVER_NULL const char *bash_get(const char *name);
void bash_set(const char *name, const char *value);
void bash_export(const char *name, const char *value);
void bash_set_array(const char *name, const strv *items);
// From keys and values in turn.
void bash_set_table(const char *name, const strv *pairs);

// Those of bash itself are left out, here and below.
strv bash_variable_names(struct arena *arena);
// A `declare -g` command that makes the variable again, or NULL if there is none.
const char *bash_declaration(struct arena *arena, const char *name);

strv bash_function_names(struct arena *arena);
// Changes when the function is defined again. NULL if there is none, here and below.
const void *bash_function_identity(const char *name);
const char *bash_function_text(struct arena *arena, const char *name);
const char *bash_function_file(const char *name);
// Puts `command argument` before the function's body. Unlike defining it again from its text, this
// keeps its file and line numbers.
void bash_prepend(const char *function, const char *command, const char *argument);

// After the process changed its uid: updates $UID, $EUID and what `test -O` believes.
void bash_notice_identity(void);
