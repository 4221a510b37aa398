// SPDX-License-Identifier: GPL-2.0-or-later
// What a bash text holds, found without running it: commands, assignments, expansions, functions.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// What a byte belongs to. Blanks are data only in SHELL_LITERAL.
enum shell_context {
	SHELL_CODE,
	SHELL_COMMENT,
	SHELL_QUOTED,  // plain text between the quotes of a word
	SHELL_LITERAL, // here-documents, escaped characters, patterns, the inside of ${...}
};

// In a word's value, stands for what only running it can tell.
#define SHELL_UNKNOWN "${}"

struct shell_word {
	size_t offset, end;
	// Without its quotes. A plain variable is "${NAME}"; other expansions are SHELL_UNKNOWN.
	const char *value;
	bool expands; // it has a variable or a substitution
};

typedef VEC(struct shell_word) shell_words;

struct shell_function {
	const char *name;
	size_t offset;
	size_t index; // in script.functions
};

struct shell_command {
	size_t offset;
	shell_words words;   // without assignments before them, and without redirections
	shell_words outputs; // the files after > and >>
	const struct shell_function *function; // NULL in global scope
	bool checked;                          // its status is tested: by if, while, !, &&, or ||
	bool conditional;                      // it runs only on some condition within its function
	bool substituted;                      // inside $( ) or the like
};

struct shell_assignment {
	const char *name;
	size_t offset, end;
	shell_words values; // one, or an array's elements
	const struct shell_function *function;
	bool local; // through `local`, or for one command
};

struct shell_expansion {
	const char *name;
	size_t offset; // of the name
	const struct shell_function *function;
	bool split; // its result is split into words
};

struct shell_statement {
	size_t offset, end;
};

struct script {
	unsigned char *contexts; // an enum shell_context for each byte
	VEC(struct shell_command *) commands;
	VEC(struct shell_assignment) assignments; // loop variables too
	VEC(struct shell_expansion) expansions;
	VEC(struct shell_function *) functions;
	shell_words words;                      // every word, wherever it stands
	VEC(struct shell_statement) statements; // the members of every list of commands
	VEC(size_t) comments;                   // where each '#' is
	size_t error_offset;
};

// After an error, the script holds what came before it.
MUST_CHECK struct error *shell_scan(struct arena *arena, const char *text, struct script *script);
