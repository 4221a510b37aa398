// SPDX-License-Identifier: GPL-2.0-or-later
#include "build/tasks.h"
#include "cli/modes.h"
#include "cli/planning.h"
#include "schedule/gitlab.h"
#include "util/json.h"
#include "util/log.h"
#include "util/text.h"

#include <stdio.h>

static void print_task(const struct settings *settings, const struct task *task)
{
	autoarena struct arena scratch = {0};
	const char *action = task->action == ACTION_BUILD ? "build" : "cached";
	json_t *id = settings->json ? json_text(task->outcome->id) : NULL;

	if (task->key->error && id)
		json_print_line(json_pack("{s:o, s:o}", "id", id, "error",
		                          json_text(error_text(&scratch, task->key->error))));
	else if (id)
		json_print_line(json_pack("{s:o, s:s, s:o}", "id", id, "action", action, "reason",
		                          json_text(task->reason)));
	else if (!task->key->error)
		printf("%-7s %s (%s)\n", action, task->outcome->id,
		       text_printable(&scratch, task->reason));
}

struct error *mode_plan(struct arena *arena, const struct settings *settings, int *status)
{
	struct workspace *workspace;
	struct plan plan = {0};
	struct plan_keys keys;
	steps to_build = {0};

	TRY(planning_load(arena, settings, &workspace, &plan));
	TRY(plan_keys_open(arena, workspace, &plan, &keys));

	tasks list = tasks_decide(&keys);

	vec_each (task, &list) {
		if (task->key->error) {
			fflush(stdout);
			log_error(task->key->error);
			// In a pipeline its job fails, and the others can still be run.
			if (!(settings->pipeline && settings->keep_going))
				*status = 1;
		}
		if (!settings->pipeline)
			print_task(settings, task);
		else if (task->action == ACTION_BUILD)
			vec_push(arena, &to_build, plan.steps.v[task->step->index]);
	}
	return settings->pipeline ? gitlab_print(workspace, &to_build) : NULL;
}
