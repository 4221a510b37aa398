// SPDX-License-Identifier: GPL-2.0-or-later
// The labels of DEPENDENCIES and DOWNLOADS as sets of bits, and how one label changes the set.
#pragma once

#include "util/error.h"
#include "util/vec.h"

enum label {
	// When a dependency is needed. The current form has only this group.
	LABEL_BUILD = 1 << 0,
	LABEL_RUN = 1 << 1,
	LABEL_POST = 1 << 2,
	LABEL_INSTALL = 1 << 3,
	LABEL_BUILT_AGAINST = 1 << 4,
	LABEL_FETCH = 1 << 5,
	LABEL_RECOMMENDATION = 1 << 6,
	LABEL_SUGGESTION = 1 << 7,
	LABEL_TEST = 1 << 8,
	LABEL_TEST_EXPENSIVE = 1 << 9,
	// Early form: on which system.
	LABEL_HOST = 1 << 10,
	LABEL_TARGET = 1 << 11,
	// Early form: how badly.
	LABEL_REQUIRED = 1 << 12,
	LABEL_RECOMMENDED = 1 << 13,
	LABEL_SUGGESTED = 1 << 14,
	// Where a download comes from: at most one, and none until the recipe names one.
	LABEL_MIRRORS_FIRST = 1 << 15,
	LABEL_MIRRORS_ONLY = 1 << 16,
	LABEL_LISTED_FIRST = 1 << 17,
	LABEL_LISTED_ONLY = 1 << 18,
	LABEL_LOCAL_ONLY = 1 << 19,
	LABEL_MANUAL = 1 << 20,
};

enum {
	LABELS_DEFAULT = LABEL_BUILD | LABEL_RUN,
	// A dependency with any of these can be done without, whatever its other labels say.
	LABELS_OPTIONAL =
		LABEL_RECOMMENDATION | LABEL_SUGGESTION | LABEL_RECOMMENDED | LABEL_SUGGESTED,
};

// Apply a token such as "build+run:" or "post,suggested:" to the labels in force. The groups that
// it names are replaced, and the others keep their value.
MUST_CHECK struct error *labels_apply_dependency(const char *token, unsigned *labels);
MUST_CHECK struct error *labels_apply_download(const char *token, unsigned *labels);

// The names of the labels in a set, in the order above.
strv labels_names(struct arena *arena, unsigned labels);
