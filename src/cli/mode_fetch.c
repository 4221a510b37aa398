// SPDX-License-Identifier: GPL-2.0-or-later
// --fetch and --manifest: downloading without building.
#include "cli/modes.h"

#include "author/errand.h"
#include "cache/extra.h"
#include "channel/fetch.h"
#include "cli/fetch_dependencies.h"
#include "fetch/mirror.h"
#include "fetch/place.h"
#include "fetch/update.h"
#include "pipeline/locking.h"
#include "pipeline/work_folder.h"
#include "plan/plan.h"
#include "plan/select.h"
#include "run/run.h"
#include "serial/json.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/text.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

struct fetcher {
	struct arena *arena;
	const struct command *command;
	struct workspace *workspace;
	struct loader *loader;
	steps steps;
	bool progress_shown;
};

static void clear_progress(struct fetcher *fetcher)
{
	if (fetcher->progress_shown)
		fputs("\r\033[K", stderr);
	fetcher->progress_shown = false;
}

static void show_on_terminal(void *context, enum log_level level, const char *text)
{
	autoarena struct arena scratch = {0};
	struct fetcher *fetcher = context;

	clear_progress(fetcher);
	log_print(level, text);
	if (level != LOG_PROGRESS)
		return;
	// Line wrapping is off meanwhile, so that a long line can be taken back.
	fprintf(stderr, "\033[?7l%s\033[?7h", text_printable(&scratch, text));
	fetcher->progress_shown = true;
}

// A Manifest is about its package alone, whatever that depends on.
static struct error *steps_for_manifest(struct fetcher *fetcher, const recipe_files *targets)
{
	recipes loaded = {0};

	TRY(loader_load(fetcher->loader, targets, &loaded));
	vec_each (recipe, &loaded) {
		struct step *step = arena_new(fetcher->arena, struct step);

		step->error = error_keep(fetcher->arena,
		                         build_make(fetcher->arena, *recipe, NULL, &step->build));
		vec_push(fetcher->arena, &fetcher->steps, step);
	}
	return NULL;
}

static struct error *find_steps(struct fetcher *fetcher)
{
	recipe_files targets = {0};
	struct plan plan = {0};

	TRY(select_targets(fetcher->arena, fetcher->workspace, fetcher->loader,
	                   &fetcher->command->selection, TO_BUILD, &targets));
	if (fetcher->command->mode == MODE_MANIFEST)
		return steps_for_manifest(fetcher, &targets);
	TRY(plan_with_lock(fetcher->arena, fetcher->workspace, fetcher->loader,
	                   fetcher->command->goal, &targets, &plan));
	fetcher->steps = plan.steps;
	return NULL;
}

static struct error *list_step(struct fetcher *fetcher, const struct step *step, downloads *list)
{
	if (step->error)
		return error_copy(step->error);
	if (fetcher->command->mode == MODE_MANIFEST)
		return manifest_downloads(fetcher->arena, fetcher->workspace, step->build.recipe,
		                          step->build.choices, fetcher->command->job.force, list);
	return downloads_list(fetcher->arena, fetcher->workspace, step->build.recipe,
	                      step->build.choices, list);
}

static void show_output(void *context, const char *bytes, size_t size)
{
	struct buf *pending = context;
	autoarena struct arena scratch = {0};
	const char *end;

	buf_add(pending, bytes, size);
	while ((end = memchr(buf_text(pending), '\n', pending->size))) {
		size_t length = (size_t)(end - pending->data);

		fprintf(stderr, "%s\n",
		        text_printable(&scratch, arena_strndup(&scratch, pending->data, length)));
		buf_consume(pending, length + 1);
	}
}

static struct error *fetch_extra(struct arena *arena, const struct run_request *request)
{
	autoclose int lock = -1;
	struct fetched_extra got;

	TRY(extra_hold(request->build->workspace->settings, request->build->recipe->file, &lock));
	return extra_fetch(arena, request, &got);
}

static struct error *explain_missing(struct arena *arena, const struct run_request *request)
{
	struct run_end end;

	return run_phase(arena, request, "nofetch", &end);
}

typedef struct error *phase_runner(struct arena *arena, const struct run_request *request);

static struct error *run_aloud(struct arena *arena, struct run_request request, phase_runner *run)
{
	autobuf struct buf pending = {0};

	request.on_output = show_output;
	request.context = &pending;

	struct error *error = run(arena, &request);

	if (pending.size)
		show_output(&pending, "\n", 1);
	return error;
}

// Runs a phase in a folder of its own, which leaves that of a failed build alone.
static struct error *run_apart(struct fetcher *fetcher, const struct step *step,
                               const downloads *list, phase_runner *run)
{
	autofolder const char *folder = NULL;

	TRY(errand_folder(fetcher->arena, &fetcher->command->settings, &folder));

	struct run_request request = {
		.build = &step->build,
		.dependencies = plan_dependencies(fetcher->arena, step),
		.archives = downloads_paths(fetcher->arena, fetcher->workspace, list),
		.folder = folder,
		.log = -1,
		.jobserver = {-1, -1},
	};

	return run_aloud(fetcher->arena, request, run);
}

static struct error *fetch_with_dependencies(struct fetcher *fetcher, const struct step *step)
{
	const struct workspace *workspace = step->build.workspace;
	autowork struct work_folder work = WORK_FOLDER;

	TRY(work_folder_open(fetcher->arena, workspace, loader_for(fetcher->loader, workspace),
	                     fetcher->command->goal, &fetcher->command->job,
	                     step->build.recipe->file, &work));

	struct error *error = run_aloud(fetcher->arena, work.request, fetch_extra);

	if (!work_folder_resumable(&work))
		error_free(work_folder_empty(&work));
	return error;
}

// What follows the downloads of one package.
static struct error *complete(struct fetcher *fetcher, const struct step *step,
                              const downloads *list, const struct error *failure)
{
	if (failure && failure->code == ENOENT && list->n &&
	    recipe_defines_phase(step->build.recipe, "nofetch")) {
		autoerror struct error *error = run_apart(fetcher, step, list, explain_missing);

		if (error)
			log_error(error);
	}
	if (failure)
		return error_copy(failure);
	if (fetcher->command->mode == MODE_MANIFEST)
		return manifest_record(fetcher->arena, fetcher->workspace, fetcher->loader,
		                       step->build.recipe->file, list);
	TRY(locked_fetch(fetcher->workspace, &step->locked, true));
	if (!recipe_defines_phase(step->build.recipe, "fetch_extra"))
		return NULL;
	return fetch_dependencies(fetcher->arena, step).n || step->locked.n
	               ? fetch_with_dependencies(fetcher, step)
	               : run_apart(fetcher, step, list, fetch_extra);
}

static void print_json(struct fetcher *fetcher, const char *id, const downloads *list,
                       const struct error *error)
{
	struct arena *arena = fetcher->arena;
	json_t *line = json_object();
	strv paths = error ? (strv){0} : downloads_paths(arena, fetcher->workspace, list);

	json_object_set_new(line, "id", json_text(id));
	json_object_set_new(line, "status", json_text(error ? "failed" : "fetched"));
	json_object_set_new(line, "files", json_texts(&paths));
	if (error)
		json_object_set_new(line, "reason", json_text(error_text(arena, error)));
	json_print_line(line);
}

static void report(struct fetcher *fetcher, const char *id, const downloads *list,
                   struct error *error)
{
	if (fetcher->command->json)
		print_json(fetcher, id, list, error);

	autoerror struct error *named =
		error && error_place(error).file ? error : error_wrap(error, "%s", id);

	if (named)
		log_error(named);
	else if (list->n)
		log_note("%s: %zu %s in %s", id, list->n, list->n == 1 ? "file is" : "files are",
		         fetcher->command->settings.distdir);
	else
		log_note("%s: it lists no downloads", id);
}

static struct error *fetch_steps(struct fetcher *fetcher, int *status)
{
	struct arena *arena = fetcher->arena;
	size_t count = fetcher->steps.n;
	downloads *lists = arena_array(arena, downloads, count);
	const struct error **unlisted = arena_array(arena, const struct error *, count);
	const struct error **failures = arena_array(arena, const struct error *, count);

	for (size_t i = 0; i < count; i++) {
		unlisted[i] = error_keep(arena, list_step(fetcher, fetcher->steps.v[i], &lists[i]));
		if (unlisted[i])
			lists[i] = (downloads){0};
	}
	TRY(downloads_fetch_many(arena, fetcher->workspace, lists, count, failures));
	clear_progress(fetcher);
	if (fetcher->command->mode == MODE_FETCH)
		TRY(fetch_dependencies_build(arena, fetcher->command, fetcher->workspace,
		                             fetcher->loader, &fetcher->steps, failures));
	for (size_t i = 0; i < count; i++) {
		const struct step *step = fetcher->steps.v[i];
		struct error *error =
			complete(fetcher, step, &lists[i], unlisted[i] ? unlisted[i] : failures[i]);

		if (error)
			*status = 1;
		// A working copy's archive is gone after the run.
		if (lists[i].n && lists[i].v[0].copy)
			lists[i] = (downloads){lists[i].v + 1, lists[i].n - 1};
		report(fetcher, step->build.name, &lists[i], error);
	}
	return NULL;
}

struct error *mode_fetch(struct arena *arena, const struct command *command, int *status)
{
	struct fetcher fetcher = {.arena = arena, .command = command};
	const char *terminal = getenv("TERM");
	autoclose int cache_lock = -1;

	TRY(mirrors_check(&command->settings));
	TRY(workspace_open(arena, &command->settings, &command->selection.targets,
	                   &fetcher.workspace));

	autoloader struct loader *loader = loader_new(arena, fetcher.workspace);

	fetcher.loader = loader;
	if (command->mode == MODE_FETCH)
		TRY(workspace_check_compiler(fetcher.workspace));
	TRY(find_steps(&fetcher));
	loader_rest(loader);
	TRY(cache_hold(command->settings.cache_dir, false, &cache_lock));
	if (isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0))
		log_redirect(show_on_terminal, &fetcher);

	struct error *error = fetch_steps(&fetcher, status);

	clear_progress(&fetcher);
	log_redirect(NULL, NULL);
	return error;
}
