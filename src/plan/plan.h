// SPDX-License-Identifier: GPL-2.0-or-later
// The dependency graph of a run: what is needed for the targets, in an order that works.
#pragma once

#include "recipe/choices.h"

typedef VEC(struct step *) steps;

struct step {
	const struct recipe *recipe;
	const struct choices *choices; // NULL only with an error
	const struct error *error;     // why it cannot be built, or NULL
	size_t index;                  // in plan.steps
	bool target;
	steps after;    // what must have succeeded first; all come earlier in the plan
	steps run_time; // what it needs once installed, `post` included
	strv from_host; // the specs that are left to the host
};

struct plan {
	steps steps;
};

MUST_CHECK struct error *plan_make(struct arena *arena, const struct workspace *workspace,
                                   struct loader *loader, const recipe_files *targets,
                                   struct plan *plan);
// What the build of a step sees: its declared dependencies and their run-time closure.
steps plan_visible(struct arena *arena, const struct step *step);
