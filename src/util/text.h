// SPDX-License-Identifier: GPL-2.0-or-later
// Text as people save it, and untrusted text as we show it.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// The length of the valid UTF-8 character at `text`, of which `size` bytes can be read, or 0.
size_t utf8_length(const char *text, size_t size);
bool utf8_valid(const char *text, size_t size);
// The text as valid UTF-8: each byte that is not is read as Latin-1.
NEVER_NULL const char *utf8_mend(struct arena *arena, const char *text);

// Valid UTF-8 that cannot drive a terminal: control characters but tab become \xNN, newline too.
NEVER_NULL const char *text_printable(struct arena *arena, const char *text);

// Undoes what editors do: drops a byte-order mark, decodes UTF-16, and turns CRLF into LF.
// Other bytes stay. Fails on a NUL.
MUST_CHECK struct error *text_normalise(struct arena *arena, const char *bytes, size_t size,
                                        char **text);
// Bytes that are not UTF-8 are read as Latin-1. This says if they seem to be neither, or is NULL.
MUST_CHECK struct error *text_doubt_code_page(const char *text, const char *file);
// Gives that doubt as a warning, once for each file. Text without a file gets none.
void text_warn_of_code_page(const char *text, const char *file);
// text_normalise(), that warning, and then utf8_mend().
MUST_CHECK struct error *text_decode(struct arena *arena, const char *bytes, size_t size,
                                     const char *file, const char **text);
// The number of the line that holds a byte, from 1.
unsigned text_line_at(const char *text, size_t offset);
// The lines without their ends. The last one needs no newline.
strv text_lines(struct arena *arena, const char *text);
