// SPDX-License-Identifier: GPL-2.0-or-later
// The forms in which results are printed on standard output.
#pragma once

#include "check/result.h"

// A result as it is shown.
struct shown {
	const struct result *result;
	const char *file;    // from the working directory, or absolute if that is elsewhere
	unsigned column;     // 1 for a whole file
	const char *message; // safe for a terminal and for a CI log
};

typedef VEC(struct shown) shown_list;

shown_list shown_results(struct arena *arena, const struct results *results);
// text_printable(), and no "##[", which GitHub Actions obeys anywhere in a line.
NEVER_NULL const char *log_safe(struct arena *arena, const char *text);

typedef void reporter(const shown_list *list);

reporter report_text;
reporter report_json;
reporter report_github;
reporter report_sarif;
