// SPDX-License-Identifier: GPL-2.0-or-later
// Saying what became of packages: a line for each, the totals, and the report of a failure.
#pragma once

#include "plan/farm/farm.h"

// One line on standard output, as JSON or for people.
void outcome_print(const struct farm *farm, const struct task *task);
// The totals, and then each failure at length, on standard error.
void outcome_conclude(const struct farm *farm, double seconds);

// Such as "2 built, 1 failed".
NEVER_NULL const char *outcome_totals(struct arena *arena,
                                      const size_t counts[RESULT_STATUS_COUNT]);
