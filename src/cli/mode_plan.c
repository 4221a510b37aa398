// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/modes.h"
#include "cli/planning.h"
#include "plan/farm.h"
#include "util/json.h"
#include "util/text.h"

#include <stdio.h>

static void print_task(const struct settings *settings, const struct task *task)
{
	autoarena struct arena scratch = {0};
	const char *action = task->need == NEED_BUILD ? "build" : "cached";
	json_t *id = settings->json ? json_text(task->result->id) : NULL;

	if (task->error) {
		fflush(stdout);
		log_error(task->error);
	}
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

	TRY(planning_load(arena, settings, &workspace, &plan));
	TRY(farm_open(arena, workspace, &plan, &farm));
	vec_each (task, &farm.tasks) {
		print_task(settings, task);
		if (task->error)
			*status = 1;
	}
	return NULL;
}
