// SPDX-License-Identifier: GPL-2.0-or-later
// Giving tasks their results, and what a failure means for the rest of the run.
#include "plan/farm/farm.h"

void farm_finish(struct farm *farm, struct task *task, enum result_status status,
                 const char *reason)
{
	struct result *result = task->result;

	result->status = status;
	result->reason = reason;
	if (!result->end)
		result->end = result_clock();
	if (!result->start)
		result->start = result->end;
	if (!result_succeeded(result))
		result->packages = (strv){0};
	if (status == RESULT_SKIPPED)
		result->log = NULL;
	if (status == RESULT_CACHED && task->known)
		cache_touch(farm->settings, &task->entry);
	farm->observer.finished(farm->observer.context, task);
}

void farm_fail(struct farm *farm, struct task *task, const char *phase, const struct error *error)
{
	task->result->error = error;
	task->result->phase = phase;
	task->culprit = task->result->id;
	if (!farm->settings->keep_going && !farm->stopped)
		farm->stopped =
			arena_printf(farm->arena, "not started, since %s failed", task->culprit);
	farm_finish(farm, task, RESULT_FAILED, error_text(farm->arena, error));
}

void farm_skip(struct farm *farm, struct task *task)
{
	const char *reason = farm->stopped ? farm->stopped : "not started";

	if (task->culprit)
		reason = arena_printf(farm->arena, "it needs %s, which failed", task->culprit);
	farm_finish(farm, task, RESULT_SKIPPED, reason);
}

void farm_skip_rest(struct farm *farm)
{
	vec_each (task, &farm->tasks)
		if (task->result->status == RESULT_PENDING)
			farm_skip(farm, task);
}

void farm_interrupt(struct farm *farm, int signal)
{
	if (farm->signal)
		return;
	farm->signal = signal;
	farm->stopped = "interrupted";
}
