// SPDX-License-Identifier: GPL-2.0-or-later
// Driving many downloads at once, and saying how far they are.
#pragma once

#include "fetch/tool/errand.h"

struct queue {
	struct rules rules;
	VEC(struct errand) errands;
};

// Reports each download's result as it ends. Fails only if libcurl itself does.
MUST_CHECK struct error *queue_run(struct queue *queue);
