// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/run.h"

#include "run/phase.h"
#include "run/protocol.h"
#include "run/variables.h"
#include "run/watch.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

// In the request's folder: the phases of the last build that began, a line each.
#define MARKER "phases"

static const char *rights_of(const struct run_request *request, const struct phase *phase)
{
	bool restricted = request->choices->restrictions & RESTRICT_USERPRIV;

	return phase->userpriv && !restricted ? "user" : "root";
}

static void add_step(struct arena *arena, const struct run_request *request,
                     const struct phase *phase, strv *steps)
{
	vec_push(arena, steps,
	         arena_printf(arena, "%s:%s", phase->name, rights_of(request, phase)));
}

static void set_all_rights(struct stage *stage)
{
	strv table = {0};

	for (const struct phase *phase = phases; phase->name; phase++) {
		vec_push(stage->cell.arena, &table, phase->name);
		vec_push(stage->cell.arena, &table, rights_of(stage->request, phase));
	}
	variables_list(&stage->job, "table", "__ex_rights", &table);
}

static void set_only_step(struct stage *stage, const struct phase *phase)
{
	strv steps = {0};

	add_step(stage->cell.arena, stage->request, phase, &steps);
	variables_list(&stage->job, "array", "__ex_steps", &steps);
}

static bool is_wanted(const struct choices *choices, const struct phase *phase)
{
	if (streq(phase->name, "src_test"))
		return choices->tests;
	if (streq(phase->name, "src_test_expensive"))
		return choices->expensive_tests;
	return phase->time == PHASE_BUILD;
}

// The phase in which the last build stopped, or NULL.
static const struct phase *last_phase(struct arena *arena, const char *folder)
{
	autobuf struct buf text = {0};

	error_free(file_read(path_join(arena, folder, MARKER), &text));

	strv names = strv_words(arena, buf_text(&text));

	return names.n ? phase_find(names.v[names.n - 1]) : NULL;
}

// Removes what the phases from this one on would make again.
static struct error *clear_from(struct arena *arena, const char *folder, const struct phase *first)
{
	if (first == phases) {
		TRY(folder_remove(path_join(arena, folder, MARKER)));
		TRY(folder_remove(path_join(arena, folder, "temp")));
	}
	if (first <= phase_find("src_unpack"))
		TRY(folder_remove(path_join(arena, folder, "work")));
	return folder_remove(path_join(arena, folder, "image"));
}

struct error *run_build(struct arena *arena, const struct run_request *request,
                        struct run_result *result)
{
	const struct phase *stopped = request->resume ? last_phase(arena, request->folder) : NULL;
	const struct phase *first = stopped ? stopped : phases;
	autostage struct stage stage = {.request = request, .folder = request->folder};
	strv steps = {0};

	*result = (struct run_result){0};
	TRY(clear_from(arena, request->folder, first));
	TRY(stage_set(arena, &stage));
	for (const struct phase *phase = first; phase->name; phase++)
		if (is_wanted(request->choices, phase))
			add_step(arena, request, phase, &steps);
	variables_list(&stage.job, "array", "__ex_steps", &steps);
	variables_set(&stage.job, "__ex_finish", "yes");
	variables_set(&stage.job, "__ex_strip",
	              request->choices->restrictions & RESTRICT_STRIP ? "" : "yes");
	variables_set(&stage.job, "__ex_resuming", first != phases ? "yes" : "");
	return watch_build(arena, &stage, path_join(arena, request->folder, MARKER), result);
}

struct error *run_phase(struct arena *arena, const struct run_request *request, const char *phase,
                        struct run_result *result)
{
	const struct phase *known = phase_find(phase);
	// Apart from the build's folders, which --resume may still need.
	autostage struct stage stage = {.request = request,
	                                .folder = path_join(arena, request->folder, "alone")};
	autoclose int lock = -1;

	*result = (struct run_result){0};
	if (!known)
		return error_usage("there is no phase %s", phase);
	stage.fetching = streq(known->name, "src_fetch_extra");
	if (stage.fetching)
		TRY(file_lock(arena_printf(arena, "%s.lock",
		                           run_extra_folder(arena, request->workspace->settings,
		                                            request->recipe->file)),
		              &lock));
	TRY(folder_remove(stage.folder));
	TRY(stage_set(arena, &stage));
	set_only_step(&stage, known);

	autoerror struct error *unmet = choices_check(request->recipe, request->choices);

	if (unmet)
		variables_set(&stage.job, "EX_UNMET_REQUIREMENTS", error_message(arena, unmet));
	TRY(watch_build(arena, &stage, NULL, result));
	return folder_remove(stage.folder);
}

struct error *run_shell(struct arena *arena, const struct run_request *request, int *status)
{
	const struct phase *stopped = last_phase(arena, request->folder);
	autostage struct stage stage = {.request = request, .folder = request->folder};
	const char *terminal = getenv("TERM");
	autoclose int job = -1;
	struct sandbox sandbox;

	TRY(stage_set(arena, &stage));
	set_only_step(&stage, stopped ? stopped : phase_find("src_unpack"));
	set_all_rights(&stage);
	variables_set(&stage.job, "__ex_resuming", "yes");
	TRY(watch_job_fd(&stage, &job));
	cell_pass(&stage.cell, job, JOB_FD);
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		cell_pass(&stage.cell, fd, fd);

	const char *script = cell_script(&stage.cell, "shell.bash");

	stage.cell.terminal = isatty(STDIN_FILENO);
	if (stage.cell.terminal) {
		vec_push(arena, &stage.cell.environment,
		         arena_printf(arena, "TERM=%s", terminal ? terminal : "dumb"));
		TRY(cell_start(&stage.cell, &sandbox, "--rcfile", script, "-i", NULL));
	} else {
		vec_push(arena, &stage.cell.environment,
		         arena_printf(arena, "BASH_ENV=%s", script));
		TRY(cell_start(&stage.cell, &sandbox, "-s", NULL));
	}

	int ending = sandbox_wait(&sandbox);

	*status = WIFEXITED(ending) ? WEXITSTATUS(ending) : 1;
	return NULL;
}
