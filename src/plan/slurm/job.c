// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/slurm/job.h"

#include "plan/farm/schedule.h"
#include "plan/slurm/slurm.h"
#include "util/error_record.h"
#include "util/file.h"
#include "util/path.h"
#include "util/self.h"
#include "util/str.h"

#include <fcntl.h>
#include <unistd.h>

const char *slurm_job_script(struct arena *arena, const struct farm *farm, const struct task *task)
{
	const struct settings *settings = farm->settings;
	bool by_path = settings->as && task->step->target;
	strv words = {0}, quoted = {0};

	vec_push(arena, &words, self_executable());
	vec_push(arena, &words, "--slurm-job");
	vec_each (option, &settings->repeatable)
		if (by_path || !starts_with(*option, "--as="))
			vec_push(arena, &words, *option);
	// The defaults of these could be others on a node.
	if (!settings->repos.n && !by_path)
		vec_push(arena, &words,
		         arena_printf(arena, "--repo=%s", task->step->recipe->file->tree->root));
	vec_push(arena, &words, arena_printf(arena, "--cache-dir=%s", settings->cache_dir));
	vec_push(arena, &words, arena_printf(arena, "--output=%s", settings->output));
	if (task->force)
		vec_push(arena, &words, "--force");
	if (settings->mode == MODE_RESUME && task->step->target)
		vec_push(arena, &words, "--resume");
	vec_push(arena, &words, by_path ? settings->targets.v[0] : task->result->id);
	// Under --no-deps a build sees only other targets. The job's own is still its plan's last.
	if (settings->no_deps) {
		steps visible = plan_visible(arena, task->step);

		vec_each (step, &visible)
			vec_push(arena, &words, (*step)->recipe->file->id);
	}

	vec_each (word, &words)
		vec_push(arena, &quoted, shell_quote(arena, *word));
	return arena_printf(arena, "exec %s --jobs=\"${SLURM_CPUS_ON_NODE:-1}\"",
	                    strv_join(arena, &quoted, " "));
}

static void add_if_set(struct buf *answer, const char *kind, const char *text)
{
	if (text)
		record_add(answer, kind, text, NULL);
}

static void add_result(struct buf *answer, const struct result *result)
{
	autoarena struct arena scratch = {0};

	vec_each (path, &result->packages)
		record_add(answer, "package", *path, NULL);
	add_if_set(answer, "log", result->log);
	add_if_set(answer, "phase", result->phase);
	add_if_set(answer, "node", getenv("SLURMD_NODENAME"));
	if (result->error)
		error_record_add(answer, result->error);
	record_add(answer, "result", result_status_name(result->status),
	           result->reason ? result->reason : "",
	           arena_printf(&scratch, "%.3f", result->start),
	           arena_printf(&scratch, "%.3f", result->end), NULL);
}

static void keep_message(void *answer, const struct task *task, enum log_level level,
                         const char *text)
{
	(void)task;
	record_add(answer, "message", level == LOG_NOTE ? "note" : "warning", text, NULL);
}

static void ignore_text(void *answer, const struct task *task, const char *text)
{
	(void)answer, (void)task, (void)text;
}

static void ignore_end(void *answer, const struct task *task)
{
	(void)answer, (void)task;
}

static int never_wake(void *answer)
{
	(void)answer;
	return -1;
}

// A job builds a dependency itself if it finds none that fits in the cache, and that can fail.
static struct result result_of_job(const struct farm *farm, const struct task *target)
{
	struct result result = *target->result;

	vec_each (task, &farm->tasks) {
		if (result.status != RESULT_SKIPPED || task->result->status != RESULT_FAILED)
			continue;
		result = *task->result;
		result.error =
			error_keep(farm->arena, error_wrap(error_copy(result.error),
		                                           "its job had to build %s", result.id));
	}
	return result;
}

struct error *slurm_serve(struct farm *farm)
{
	autobuf struct buf answer = {0};
	const struct task *target = NULL;

	vec_each (task, &farm->tasks)
		if (task->step->target)
			target = task;
	if (!target)
		return error_usage("a Slurm job needs a target");
	// What follows the target in its plan are post dependencies, which have jobs of their own.
	farm->tasks.n = target->step->index + 1;
	farm->observer = (struct farm_observer){
		.activity = ignore_text,
		.message = keep_message,
		.output = ignore_text,
		.finished = ignore_end,
		.idle = never_wake,
		.context = &answer,
	};

	struct error *error = schedule_run(farm);

	farm->observer.context = NULL;
	// After a signal, only Slurm knows the cause.
	if (error || farm->signal)
		return error;

	struct result result = result_of_job(farm, target);

	add_result(&answer, &result);
	return write_all(STDOUT_FILENO, answer.data, answer.size, "standard output");
}

static records read_answer(struct arena *arena, const char *path)
{
	// Opening the folder makes an NFS client forget that the file was not there.
	autoclose int folder = open(path_folder(arena, path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	autobuf struct buf bytes = {0};
	autoerror struct error *error = file_read(path, &bytes);
	records list = {0};

	if (!error)
		error = records_parse(arena, buf_text(&bytes), bytes.size, &list);
	return error ? (records){0} : list;
}

static const struct error *read_error(struct arena *arena, const records *answer)
{
	vec_each (record, answer) {
		struct error *error = error_record_read(record);

		if (error)
			return error_keep(arena, error);
	}
	return error_keep(arena, error_new("its Slurm job did not build it"));
}

static const char *kept_value(struct arena *arena, const records *answer, const char *kind)
{
	const char *value = records_value(answer, kind);

	return value ? arena_strdup(arena, value) : NULL;
}

bool slurm_job_take_answer(struct farm *farm, struct task *task, const char *path)
{
	autoarena struct arena scratch = {0};
	records answer = read_answer(&scratch, path);
	const strv *last = answer.n ? &answer.v[answer.n - 1] : NULL;
	struct result *result = task->result;

	if (!last || !record_is(last, "result", 4))
		return false;
	result->packages = (strv){0};
	vec_each (record, &answer) {
		if (record_is(record, "package", 1))
			vec_push(farm->arena, &result->packages,
			         arena_strdup(farm->arena, record->v[1]));
		if (record_is(record, "message", 2))
			farm->observer.message(farm->observer.context, task,
			                       streq(record->v[1], "note") ? LOG_NOTE : LOG_WARNING,
			                       record->v[2]);
	}
	result->log = kept_value(farm->arena, &answer, "log");
	result->node = kept_value(farm->arena, &answer, "node");
	result->start = strtod(last->v[3], NULL);
	result->end = strtod(last->v[4], NULL);

	bool built = streq(last->v[1], result_status_name(RESULT_BUILT));

	if (built || streq(last->v[1], result_status_name(RESULT_CACHED)))
		farm_finish(farm, task, built ? RESULT_BUILT : RESULT_CACHED,
		            arena_strdup(farm->arena, last->v[2]));
	else
		farm_fail(farm, task, kept_value(farm->arena, &answer, "phase"),
		          read_error(farm->arena, &answer));
	return true;
}
