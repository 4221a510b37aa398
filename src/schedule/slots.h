// SPDX-License-Identifier: GPL-2.0-or-later
// Job slots, shared between packages and the jobs of their make.
//
// Each build has a GNU make jobserver pipe of its own, and spare slots are lent into it. With one
// pipe for all, nobody could tell which slots a killed make took with it.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// One running package: its own slot, and those that it was lent.
struct loan {
	int fd;
	size_t lent;
};

struct slots {
	size_t free;
	VEC(struct loan *) loans;
	size_t turn;
};

// Whether a slot is free, after taking back what lies unused if need be.
bool slots_available(struct slots *slots);
// Takes a free slot. The pipe is for the build; the caller closes both ends after forking.
MUST_CHECK struct error *slots_take(struct arena *arena, struct slots *slots, struct loan *loan,
                                    int jobserver[2]);
// Frees the slot and all that was lent, whether or not it came back.
void slots_release(struct slots *slots, struct loan *loan);
// Spreads the unused slots over the builds. Returns whether it is worth calling again soon.
bool slots_spread(struct slots *slots);
