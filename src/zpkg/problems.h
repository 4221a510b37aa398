// SPDX-License-Identifier: GPL-2.0-or-later
// What is wrong with a component. Reading goes on after a fault, so that one run names them all.
#pragma once

#include "util/error.h"
#include "util/map.h"
#include "util/vec.h"

typedef VEC(const struct error *) problem_list;

// Starts as {.arena = ...}. All that is read from a component lives in that arena too.
struct problems {
	struct arena *arena;
	problem_list errors, warnings;
	struct map seen;
};

// Both take the error, and return whether there was one.
bool problems_add(struct problems *problems, struct error *error);
bool problems_warn(struct problems *problems, struct error *warning);

void problems_log_warnings(const struct problems *problems);
// Logs every error but the last, and returns a copy of that one, or NULL.
MUST_CHECK struct error *problems_conclude(const struct problems *problems);
