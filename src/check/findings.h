// SPDX-License-Identifier: GPL-2.0-or-later
// What a run of the linter found, in a form that needs none of its files.
#pragma once

#include "check/check.h"

struct finding {
	const struct rule *rule;
	enum severity severity;
	const char *root, *path;
	unsigned line;
	unsigned column; // in characters, from 1; 0 for a whole file
	const char *message;
	// The line on either side of the column, cut short with "..." if it is long.
	const char *before, *after;
};

struct findings {
	VEC(struct finding) list; // by file, place and rule; none is there twice
	size_t recipes, exlibs, sourced;
	strv fixable; // the files that --fix would change
};

struct findings findings_of(struct check *check);
