// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/modes.h"
#include "cli/planning.h"
#include "plan/farm/farm.h"
#include "plan/pipeline.h"
#include "util/json.h"
#include "util/text.h"

#include <stdio.h>

static void print_task(const struct settings *settings, const struct task *task)
{
	autoarena struct arena scratch = {0};
	const char *action = task->need == NEED_BUILD ? "build" : "cached";
	json_t *id = settings->json ? json_text(task->result->id) : NULL;

	if (task->error && id)
		json_print_line(json_pack("{s:o, s:o}", "id", id, "error",
		                          json_text(error_text(&scratch, task->error))));
	else if (id)
		json_print_line(json_pack("{s:o, s:s, s:o}", "id", id, "action", action, "reason",
		                          json_text(task->reason)));
	else if (!task->error)
		printf("%-7s %s (%s)\n", action, task->result->id,
		       text_printable(&scratch, task->reason));
}

struct error *mode_plan(struct arena *arena, const struct settings *settings, int *status)
{
	struct workspace *workspace;
	struct plan plan = {0};
	struct farm farm;
	steps to_build = {0};

	TRY(planning_load(arena, settings, &workspace, &plan));
	TRY(farm_open(arena, workspace, &plan, &farm));
	vec_each (task, &farm.tasks) {
		if (task->error) {
			fflush(stdout);
			log_error(task->error);
			// In a pipeline its job fails, and the others can still be run.
			if (!(settings->pipeline && settings->keep_going))
				*status = 1;
		}
		if (!settings->pipeline)
			print_task(settings, task);
		else if (task->need == NEED_BUILD)
			vec_push(arena, &to_build, plan.steps.v[task->step->index]);
	}
	return settings->pipeline ? pipeline_print(workspace, &to_build) : NULL;
}
