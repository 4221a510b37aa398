// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/ready_queue.h"

#include "fetch/place.h"

struct item {
	struct task *task;
	enum task_state state;
	size_t unfinished; // dependencies
	items dependents;
	bool outdated; // something has changed since its need was decided
};

static struct item *item_of(const struct ready_queue *queue, const struct task *task)
{
	return &queue->items[task->step->index];
}

static void set_state(struct ready_queue *queue, struct item *item, enum task_state state)
{
	queue->counts[item->state]--;
	queue->counts[item->state = state]++;
}

static void link_items(struct ready_queue *queue)
{
	const struct farm *farm = queue->farm;
	task_order order = farm_longest_chain_first(queue->arena, farm);

	queue->items = arena_array(queue->arena, struct item, farm->tasks.n);
	queue->counts[TASK_WAITING] = farm->tasks.n;
	for (size_t i = farm->tasks.n; i-- > 0;) {
		struct item *item = &queue->items[i];

		item->task = &farm->tasks.v[i];
		item->unfinished = item->task->step->after.n;
		vec_each (step, &item->task->step->after)
			vec_push(queue->arena, &queue->items[(*step)->index].dependents, item);
	}
	vec_each (task, &order)
		vec_push(queue->arena, &queue->by_chain, item_of(queue, *task));
}

void ready_queue_done(struct ready_queue *queue, const struct task *task, bool changed)
{
	struct item *item = item_of(queue, task);

	set_state(queue, item, TASK_DONE);
	for (size_t i = item->dependents.n; i-- > 0;) {
		struct item *dependent = item->dependents.v[i];

		dependent->outdated |= changed || item->outdated;
		if (!dependent->task->culprit)
			dependent->task->culprit = task->culprit;
		if (--dependent->unfinished == 0 || dependent->task->culprit)
			vec_push(queue->arena, &queue->unblocked, dependent);
	}
}

void ready_queue_put_back(struct ready_queue *queue, const struct task *task, bool changed)
{
	struct item *item = item_of(queue, task);

	item->outdated |= changed;
	set_state(queue, item, TASK_WAITING);
	vec_push(queue->arena, &queue->unblocked, item);
}

struct task *ready_queue_take(struct ready_queue *queue, enum task_state state)
{
	struct item **next = queue->by_chain.v;

	while ((*next)->state != state)
		next++;
	set_state(queue, *next, TASK_RUNNING);
	return (*next)->task;
}

void ready_queue_open(struct arena *arena, struct farm *farm, struct ready_queue *queue)
{
	*queue = (struct ready_queue){.farm = farm, .arena = arena};
	link_items(queue);
	vec_each (task, &farm->tasks)
		vec_push(arena, &queue->unblocked, item_of(queue, task));
	vec_each (task, &farm->tasks) {
		if (!task->key->error)
			continue;
		farm_refuse(farm, task);
		ready_queue_done(queue, task, false);
	}
}

static bool lacks_sources(const struct ready_queue *queue, const struct task *task)
{
	return task->action == ACTION_BUILD && task->certain && !task->fetched &&
	       !downloads_present(queue->farm->keys->workspace, &task->key->downloads);
}

static void decide_again(struct farm *farm, struct task *task)
{
	bool is_read = task->action != ACTION_NONE;

	task_decide(farm->keys, task);
	if (is_read && task->action == ACTION_NONE)
		task->action = ACTION_CHECK;
}

static void look_at(struct ready_queue *queue, struct item *item)
{
	struct farm *farm = queue->farm;
	struct task *task = item->task;

	if (item->state == TASK_DONE || item->state == TASK_RUNNING)
		return;
	if (task->culprit) {
		farm_skip(farm, task);
		ready_queue_done(queue, task, false);
		return;
	}
	if (!item->unfinished && item->outdated && !farm->stopped)
		decide_again(farm, task);
	if (lacks_sources(queue, task)) {
		set_state(queue, item, TASK_TO_FETCH);
	} else if (item->unfinished) {
		set_state(queue, item, TASK_WAITING);
	} else if (task->action == ACTION_NONE && !(item->outdated && farm->stopped)) {
		farm_finish(farm, task, OUTCOME_CACHED, task->reason);
		ready_queue_done(queue, task, false);
	} else {
		set_state(queue, item, TASK_TO_MAKE);
	}
}

bool ready_queue_is_settled(const struct ready_queue *queue)
{
	return queue->looked_at == queue->unblocked.n;
}

void ready_queue_settle(struct ready_queue *queue)
{
	while (!ready_queue_is_settled(queue))
		look_at(queue, queue->unblocked.v[queue->looked_at++]);
}
