// SPDX-License-Identifier: GPL-2.0-or-later
// Which task may start next: the local scheduler's bookkeeping. It starts no process.
#pragma once

#include "schedule/farm.h"

enum task_state {
	TASK_WAITING, // for dependencies
	TASK_TO_FETCH,
	TASK_TO_MAKE,
	TASK_RUNNING,
	TASK_DONE,
	TASK_STATE_COUNT,
};

typedef VEC(struct item *) items;

struct ready_queue {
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
void ready_queue_open(struct arena *arena, struct farm *farm, struct ready_queue *queue);
// Moves each task on as far as it goes without a process.
void ready_queue_settle(struct ready_queue *queue);
bool ready_queue_is_settled(const struct ready_queue *queue);

// Of the tasks in this state, the one with the longest chain behind it, which is then running.
// There must be one.
NEVER_NULL struct task *ready_queue_take(struct ready_queue *queue, enum task_state state);
// Takes back a running task that has no result yet. `changed` says that its sources have.
void ready_queue_put_back(struct ready_queue *queue, const struct task *task, bool changed);
// For a task that has just got its result. `changed` says that its dependents' keys may have.
void ready_queue_done(struct ready_queue *queue, const struct task *task, bool changed);
