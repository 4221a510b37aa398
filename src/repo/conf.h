// SPDX-License-Identifier: GPL-2.0-or-later
// The line format of a tree's .conf files: words, '#' comments, and '\' to go on in the next line.
#pragma once

#include "util/error.h"
#include "util/vec.h"

struct conf_line {
	struct place place; // where it starts
	strv words;         // never empty
};

typedef VEC(struct conf_line) conf_lines;

// `file` is for the places, and is not copied.
conf_lines conf_parse(struct arena *arena, const char *file, const char *text);
// The same for a tree's text: it fails for a merge conflict, and for words that are not UTF-8.
MUST_CHECK struct error *conf_parse_checked(struct arena *arena, const char *file, const char *text,
                                            conf_lines *lines);
// Reads a file beneath an untrusted folder. A missing one has no lines.
MUST_CHECK struct error *conf_read(struct arena *arena, const char *root, const char *path,
                                   conf_lines *lines);
// Fails for a word without a category, which would pass for a package's name and match nothing.
MUST_CHECK struct error *conf_expect_spec(const char *word, struct place place);
