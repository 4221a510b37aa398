// SPDX-License-Identifier: GPL-2.0-or-later
// What the two halves of the shell scanner share: script.c reads commands, script_word.c words.
#pragma once

#include "syntax/script.h"
#include "util/buf.h"

struct here_document {
	const char *delimiter;
	size_t offset;
	bool quoted, strip_tabs;
};

typedef VEC(struct here_document) here_documents;

struct scanner {
	struct arena *arena;
	struct script *script;
	const char *text;
	size_t at, end;
	uint64_t depth;
	here_documents pending; // their bodies start after this line
	const struct script_function *function;
	bool conditional, substituted;
};

enum word_mode {
	WORD_SPLIT,   // an argument
	WORD_UNSPLIT, // an assignment's value, the subject of a case, an operand in [[ ]]
	WORD_REGEX,   // after =~, where parentheses and '|' belong to the word
};

// NUL at and after the end.
static inline char scan_peek(const struct scanner *scanner, size_t ahead)
{
	return scanner->at + ahead < scanner->end ? scanner->text[scanner->at + ahead] : '\0';
}

// Goes past so many bytes, or to the end, and notes what they belong to.
void scan_advance(struct scanner *scanner, size_t count, enum script_context context);
bool scan_take(struct scanner *scanner, const char *text);
size_t scan_name_length(const struct scanner *scanner);
PRINTF(3, 4) NEW_ERROR scan_error(struct scanner *scanner, size_t offset, const char *format, ...);
// One level deeper, within LIMIT_NESTING. The caller lowers the depth again.
MUST_CHECK struct error *scan_descend(struct scanner *scanner);

// Commands, up to the end or to something that closes a construct.
MUST_CHECK struct error *scan_list(struct scanner *scanner);

bool scan_at_word(const struct scanner *scanner);
MUST_CHECK struct error *scan_word(struct scanner *scanner, enum word_mode mode,
                                   struct script_word *word);
// From a '(' or '[' to its match.
MUST_CHECK struct error *scan_balanced(struct scanner *scanner);
// At the start of a line: the bodies of the pending here-documents.
MUST_CHECK struct error *scan_here_documents(struct scanner *scanner);
