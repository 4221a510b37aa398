// SPDX-License-Identifier: GPL-2.0-or-later
// The linter as a whole: from the settings to the findings.
#pragma once

#include "check/findings.h"

struct lint {
	struct findings findings;
	const struct check *check; // NULL if the findings are an earlier run's, of the whole tree
	bool of_tree;              // and not of zpkg components
	size_t mended;             // files, by --fix
};

MUST_CHECK struct error *lint_run(struct arena *arena, const struct settings *settings,
                                  struct lint *lint);
