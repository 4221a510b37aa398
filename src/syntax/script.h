// SPDX-License-Identifier: GPL-2.0-or-later
// What a bash text holds, found without running it: commands, assignments, expansions, functions.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// What a byte belongs to. Blanks are data only in SCRIPT_LITERAL.
enum script_context {
	SCRIPT_CODE,
	SCRIPT_COMMENT,
	SCRIPT_QUOTED,  // plain text between the quotes of a word
	SCRIPT_LITERAL, // here-documents, escaped characters, patterns, the inside of ${...}
};

// In a word's value, stands for what only running it can tell.
#define SCRIPT_UNKNOWN "${}"

struct script_word {
	size_t offset, end;
	// Without its quotes. A plain variable is "${NAME}"; other expansions are SCRIPT_UNKNOWN.
	const char *value;
	bool expands; // it has a variable or a substitution
};

typedef VEC(struct script_word) script_words;

struct script_function {
	const char *name;
	size_t offset;
	size_t index; // in script.functions
};

struct script_command {
	size_t offset;
	script_words words;   // without assignments before them, and without redirections
	script_words outputs; // the files after > and >>
	const struct script_function *function; // NULL in global scope
	bool checked;                           // its status is tested: by if, while, !, &&, or ||
	bool conditional; // it runs only on some condition within its function
	bool substituted; // inside $( ) or the like
};

struct script_assignment {
	const char *name;
	size_t offset, end;
	script_words values; // one, or an array's elements
	const struct script_function *function;
	bool local; // through `local`, or for one command
};

struct script_expansion {
	const char *name;
	size_t offset; // of the name
	const struct script_function *function;
	bool split; // its result is split into words
};

struct script_statement {
	size_t offset, end;
};

struct script {
	unsigned char *contexts; // an enum script_context for each byte
	VEC(struct script_command *) commands;
	VEC(struct script_assignment) assignments; // loop variables too
	VEC(struct script_expansion) expansions;
	VEC(struct script_function *) functions;
	script_words words;                      // every word, wherever it stands
	VEC(struct script_statement) statements; // the members of every list of commands
	VEC(size_t) comments;                    // where each '#' is
	size_t error_offset;
};

// After an error, the script holds what came before it.
MUST_CHECK struct error *script_scan(struct arena *arena, const char *text, struct script *script);
