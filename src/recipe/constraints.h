// SPDX-License-Identifier: GPL-2.0-or-later
// The rules among a recipe's options, `requires` and `number-selected`, and what satisfies them.
#pragma once

#include "recipe/choices.h"

struct required_option {
	const char *name; // "a" or "group:a"
	bool on;
};

typedef VEC(struct required_option) required_options;

// Reads the value of a `requires` annotation, such as `a -b group:c group: d`.
required_options requires_parse(struct arena *arena, const char *text);

// NULL if some choice keeps every rule, whatever a profile locks, or if the search had to give up.
// The error's place is that of a rule which stands in the way.
MUST_CHECK struct error *choices_satisfiable(const struct recipe *recipe);
