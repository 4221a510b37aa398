// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/agenda.h"

#include "plan/cache/sources.h"

struct item {
	struct task *task;
	enum task_state state;
	size_t unfinished; // dependencies
	items dependents;
	double chain;  // the seconds from its start to the end of all that waits for it
	bool outdated; // something has changed since its need was decided
};

static struct item *item_of(const struct agenda *agenda, const struct task *task)
{
	return &agenda->items[task->step->index];
}

static void set_state(struct agenda *agenda, struct item *item, enum task_state state)
{
	agenda->counts[item->state]--;
	agenda->counts[item->state = state]++;
}

static int by_falling_chain(const void *first, const void *second)
{
	const struct item *a = *(struct item *const *)first, *b = *(struct item *const *)second;

	if (a->chain != b->chain)
		return a->chain > b->chain ? -1 : 1;
	return (a > b) - (a < b);
}

// A package that was never built is taken to be as slow as the others.
static double typical_weight(const struct farm *farm)
{
	double sum = 0, count = 0;

	vec_each (task, &farm->tasks) {
		sum += task->weight;
		count += task->weight > 0;
	}
	return count ? sum / count : 1;
}

static void link_items(struct agenda *agenda)
{
	const struct farm *farm = agenda->farm;
	double typical = typical_weight(farm);

	agenda->items = arena_array(agenda->arena, struct item, farm->tasks.n);
	agenda->counts[TASK_WAITING] = farm->tasks.n;
	vec_each (task, &farm->tasks)
		item_of(agenda, task)->task = task;
	for (size_t i = farm->tasks.n; i-- > 0;) {
		struct item *item = &agenda->items[i];
		const struct task *task = item->task;

		if (task->need == NEED_BUILD)
			item->chain += task->weight > 0 ? task->weight : typical;
		item->unfinished = task->step->after.n;
		vec_each (step, &task->step->after) {
			struct item *needed = &agenda->items[(*step)->index];

			vec_push(agenda->arena, &needed->dependents, item);
			if (needed->chain < item->chain)
				needed->chain = item->chain;
		}
		vec_push(agenda->arena, &agenda->by_chain, item);
	}
	vec_sort(&agenda->by_chain, by_falling_chain);
}

void agenda_done(struct agenda *agenda, const struct task *task, bool changed)
{
	struct item *item = item_of(agenda, task);

	set_state(agenda, item, TASK_DONE);
	for (size_t i = item->dependents.n; i-- > 0;) {
		struct item *dependent = item->dependents.v[i];

		dependent->outdated |= changed || item->outdated;
		if (!dependent->task->culprit)
			dependent->task->culprit = task->culprit;
		if (--dependent->unfinished == 0 || dependent->task->culprit)
			vec_push(agenda->arena, &agenda->unblocked, dependent);
	}
}

void agenda_put_back(struct agenda *agenda, const struct task *task, bool changed)
{
	struct item *item = item_of(agenda, task);

	item->outdated |= changed;
	set_state(agenda, item, TASK_WAITING);
	vec_push(agenda->arena, &agenda->unblocked, item);
}

struct task *agenda_take(struct agenda *agenda, enum task_state state)
{
	struct item **next = agenda->by_chain.v;

	while ((*next)->state != state)
		next++;
	set_state(agenda, *next, TASK_RUNNING);
	return (*next)->task;
}

void agenda_open(struct arena *arena, struct farm *farm, struct agenda *agenda)
{
	*agenda = (struct agenda){.farm = farm, .arena = arena};
	link_items(agenda);
	vec_each (task, &farm->tasks)
		vec_push(arena, &agenda->unblocked, item_of(agenda, task));
	vec_each (task, &farm->tasks) {
		if (!task->error)
			continue;
		farm_fail(farm, task, "plan", task->error);
		agenda_done(agenda, task, false);
	}
}

static bool lacks_sources(const struct agenda *agenda, const struct task *task)
{
	return task->need == NEED_BUILD && task->certain && !task->fetched &&
	       !sources_present(agenda->farm->settings, &task->downloads);
}

static void decide_again(struct farm *farm, struct task *task)
{
	bool is_read = task->need != NEED_NOTHING;

	farm_decide(farm, task);
	if (is_read && task->need == NEED_NOTHING)
		task->need = NEED_CHECK;
}

static void look_at(struct agenda *agenda, struct item *item)
{
	struct farm *farm = agenda->farm;
	struct task *task = item->task;

	if (item->state == TASK_DONE || item->state == TASK_RUNNING)
		return;
	if (task->culprit) {
		farm_skip(farm, task);
		agenda_done(agenda, task, false);
		return;
	}
	if (!item->unfinished && item->outdated && !farm->stopped)
		decide_again(farm, task);
	if (lacks_sources(agenda, task)) {
		set_state(agenda, item, TASK_TO_FETCH);
	} else if (item->unfinished) {
		set_state(agenda, item, TASK_WAITING);
	} else if (task->need == NEED_NOTHING && !(item->outdated && farm->stopped)) {
		farm_finish(farm, task, RESULT_CACHED, task->reason);
		agenda_done(agenda, task, false);
	} else {
		set_state(agenda, item, TASK_TO_MAKE);
	}
}

bool agenda_is_settled(const struct agenda *agenda)
{
	return agenda->looked_at == agenda->unblocked.n;
}

void agenda_settle(struct agenda *agenda)
{
	while (!agenda_is_settled(agenda))
		look_at(agenda, agenda->unblocked.v[agenda->looked_at++]);
}
