// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/outcome.h"

#include "image/prefix.h"
#include "plan/farm/tell.h"
#include "report/log_tail.h"
#include "util/duration.h"
#include "util/json.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <stdio.h>
#include <unistd.h>

enum {
	TAIL_LINES = 20
};

static const char *paint(struct arena *arena, int fd, const char *colour, const char *text)
{
	return log_colours(fd) ? arena_printf(arena, "\033[%sm%s\033[0m", colour, text) : text;
}

// Relative to the working directory, if it lies below it.
static const char *short_path(struct arena *arena, const char *path)
{
	autofree char *here = getcwd(NULL, 0);
	const char *inside = here && !streq(here, "/") ? path_inside(path, here) : NULL;

	return text_printable(arena, inside && *inside ? inside : path);
}

const char *outcome_totals(struct arena *arena, const size_t counts[RESULT_STATUS_COUNT])
{
	strv parts = {0};

	for (enum result_status status = RESULT_BUILT; status < RESULT_STATUS_COUNT; status++)
		if (counts[status])
			vec_push(arena, &parts,
			         arena_printf(arena, "%zu %s", counts[status],
			                      result_status_name(status)));
	return strv_join(arena, &parts, ", ");
}

static void print_json(const struct result *result)
{
	json_t *line =
		json_pack("{s:o, s:s, s:o, s:o, s:f, s:o, s:o}", "id", json_text(result->id),
	                  "status", result_status_name(result->status), "packages",
	                  json_texts(&result->packages), "log", json_text(result->log), "seconds",
	                  (double)(int64_t)((result->end - result->start) * 1000) / 1000, "phase",
	                  json_text(result->phase), "reason", json_text(result->reason));

	if (result->node)
		json_object_set_new(line, "node", json_text(result->node));
	json_print_line(line);
}

static void print_text(const struct result *result, bool with_packages)
{
	static const char *const colours[RESULT_STATUS_COUNT] = {
		[RESULT_BUILT] = "1;32",
		[RESULT_CACHED] = "32",
		[RESULT_FAILED] = "1;31",
		[RESULT_SKIPPED] = "33",
	};
	autoarena struct arena scratch = {0};
	const char *name = arena_printf(&scratch, "%-7s", result_status_name(result->status));
	const char *time = human_duration(&scratch, result->end - result->start);

	printf("%s %s", paint(&scratch, STDOUT_FILENO, colours[result->status], name), result->id);
	if (result->status == RESULT_BUILT)
		printf(" in %s", time);
	if (result->status == RESULT_FAILED && result->phase)
		printf(" in %s", text_printable(&scratch, result->phase));
	if (result->node)
		printf(" on %s", text_printable(&scratch, result->node));
	if (result->status == RESULT_BUILT || result->status == RESULT_SKIPPED)
		printf(" (%s)", text_printable(&scratch, result->reason));
	putchar('\n');
	if (with_packages)
		vec_each (path, &result->packages)
			printf("          %s\n", short_path(&scratch, *path));
}

void outcome_print(const struct farm *farm, const struct task *task)
{
	const struct settings *settings = farm->settings;

	if (settings->json)
		print_json(task->result);
	else
		print_text(task->result, task->step->target && settings->targets.n);
}

// The command that does `mode` to this package with the settings of this run.
static const char *command(struct arena *arena, const struct farm *farm, const struct task *task,
                           const char *mode)
{
	const struct settings *settings = farm->settings;
	const char *target = settings->as && task->step->target && settings->targets.n
	                             ? settings->targets.v[0]
	                             : task->result->id;
	strv words = {0};

	vec_push(arena, &words, "exbuild");
	vec_push(arena, &words, mode);
	vec_push(arena, &words, shell_quote(arena, target));
	vec_each (option, &settings->repeatable) {
		const char *value = strchr(*option, '=');

		vec_push(arena, &words,
		         value ? arena_printf(arena, "%.*s=%s", (int)(value - *option), *option,
		                              shell_quote(arena, value + 1))
		               : *option);
	}
	return text_printable(arena, strv_join(arena, &words, " "));
}

// The placeholder alone fills three rows of a terminal.
static const char *brief(struct arena *arena, const char *text)
{
	return text_printable(arena, str_replace(arena, text, EXPREFIX, "${EXPREFIX}"));
}

static void print_cause(struct arena *arena, const struct task *task)
{
	const struct error *error = task->result->error;
	const struct recipe_file *file = task->step->recipe->file;
	struct place place = error_place(error);
	const char *advice = error_advice(error);

	if (!place.file)
		place.file = path_join(arena, file->tree->root, file->path);
	fprintf(stderr, "  %s%s: %s\n", short_path(arena, place.file),
	        place.line ? arena_printf(arena, ":%u", place.line) : "",
	        paint(arena, STDERR_FILENO, "1", brief(arena, error_message(arena, error))));
	if (advice)
		fprintf(stderr, "  %s\n", brief(arena, advice));
}

static void print_tail(struct arena *arena, const char *log)
{
	strv tail = log_tail(arena, log, TAIL_LINES);

	// The log ends with the error, which is shown above it anyway.
	if (tail.n && starts_with(tail.v[tail.n - 1], JOB_LOG_MARK))
		tail.n--;
	vec_each (line, &tail)
		fprintf(stderr, "  %s %s\n", paint(arena, STDERR_FILENO, "2", "|"),
		        brief(arena, *line));
}

static void print_failure(const struct farm *farm, const struct task *task)
{
	autoarena struct arena scratch = {0};
	const struct result *result = task->result;
	const char *phase = result->phase ? result->phase : "";
	bool in_recipe = starts_with(phase, "src_") || starts_with(phase, "pkg_");

	fputc('\n', stderr);
	log_print(LOG_ERROR,
	          arena_printf(&scratch, "%s failed%s%s", result->id, *phase ? " in " : "", phase));
	print_cause(&scratch, task);
	// Packing comes after a build that went well.
	if (result->log && !streq(phase, "pack"))
		print_tail(&scratch, result->log);
	if (result->log)
		fprintf(stderr, "  log:     %s\n", text_printable(&scratch, result->log));
	if (in_recipe)
		fprintf(stderr, "  look:    %s\n  go on:   %s\n",
		        command(&scratch, farm, task, "--shell"),
		        command(&scratch, farm, task, "--resume"));
}

void outcome_conclude(const struct farm *farm, double seconds)
{
	autoarena struct arena scratch = {0};
	size_t counts[RESULT_STATUS_COUNT] = {0};

	vec_each (task, &farm->tasks)
		counts[task->result->status]++;
	if (!farm->tasks.n)
		log_note("there is nothing to build");
	if (farm->tasks.n > 1)
		log_note("%s in %s", outcome_totals(&scratch, counts),
		         human_duration(&scratch, seconds));
	vec_each (task, &farm->tasks)
		if (task->result->status == RESULT_FAILED)
			print_failure(farm, task);
}
