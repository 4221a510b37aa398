// SPDX-License-Identifier: GPL-2.0-or-later
// Which task may start next: the local scheduler's bookkeeping. It starts no process.
#pragma once

#include "plan/farm/farm.h"

enum task_state {
	TASK_WAITING, // for dependencies
	TASK_TO_FETCH,
	TASK_TO_MAKE,
	TASK_RUNNING,
	TASK_DONE,
	TASK_STATE_COUNT,
};

typedef VEC(struct item *) items;

struct agenda {
	struct farm *farm;
	size_t counts[TASK_STATE_COUNT];
	// Private.
	struct arena *arena;
	struct item *items; // in the order of the plan
	items by_chain;     // the longest first
	items unblocked;    // those to look at again
	size_t looked_at;
};

// Fails the tasks that could not be planned.
void agenda_open(struct arena *arena, struct farm *farm, struct agenda *agenda);
// Moves each task on as far as it goes without a process.
void agenda_settle(struct agenda *agenda);
bool agenda_is_settled(const struct agenda *agenda);

// Of the tasks in this state, the one with the longest chain behind it, which is then running.
// There must be one.
NEVER_NULL struct task *agenda_take(struct agenda *agenda, enum task_state state);
// Takes back a running task that has no result yet. `changed` says that its sources have.
void agenda_put_back(struct agenda *agenda, const struct task *task, bool changed);
// For a task that has just got its result. `changed` says that its dependents' keys may have.
void agenda_done(struct agenda *agenda, const struct task *task, bool changed);
