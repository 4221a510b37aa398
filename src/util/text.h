// SPDX-License-Identifier: GPL-2.0-or-later
// Text as people save it, and untrusted text as we show it.
#pragma once

#include "util/error.h"
#include "util/vec.h"

#define REPLACEMENT_CHARACTER "\ufffd"

// How many bytes at the start of the text are UTF-8.
size_t utf8_span(const char *text, size_t size);
bool utf8_valid(const char *text, size_t size);
// The number of characters. A byte that is not UTF-8 counts as one.
size_t utf8_count(const char *text, size_t size);
// For text that is only shown: each byte that is not UTF-8 becomes the replacement character.
NEVER_NULL const char *utf8_mend(struct arena *arena, const char *text);
// UTF-8 that cannot drive a terminal: other bytes, and control characters but tab, become \xNN.
NEVER_NULL const char *text_printable(struct arena *arena, const char *text);

// Undoes what editors do: drops a byte-order mark, decodes UTF-16, and turns CRLF into LF. Fails on
// a NUL. Bytes that are not UTF-8 stay, since only a parser knows whether they are in a comment.
MUST_CHECK struct error *text_normalise(struct arena *arena, const char *bytes, size_t size,
                                        char **text);
// The same, with the file's name in an error.
MUST_CHECK struct error *text_decode(struct arena *arena, const char *bytes, size_t size,
                                     const char *file, const char **text);
// For the part of a file that reaches a package or a setting, and begins at `start`.
MUST_CHECK struct error *text_expect_utf8(const char *text, struct place start);
NEW_ERROR error_not_utf8(struct place place, const char *what);
// For a file in which no line can start as the marks of a merge conflict do.
MUST_CHECK struct error *text_expect_merged(const char *text, const char *file);

// The number of the line that holds a byte, from 1.
unsigned text_line_at(const char *text, size_t offset);
// The lines without their ends. The last one needs no newline.
strv text_lines(struct arena *arena, const char *text);
