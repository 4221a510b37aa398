// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/failure.h"

#include "shell/shell.h"
#include "syntax/assignment.h"
#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <limits.h>

bool shell_failure_is_fatal(const struct shell_failure *failure)
{
	return failure->death.n || failure->unsourced;
}

bool shell_failure_add(struct arena *arena, struct shell_failure *failure, const strv *record)
{
	if (shell_failure_is_fatal(failure))
		return true;
	if (record_is(record, "enter", 1))
		vec_push(arena, &failure->sourcing, record->v[1]);
	else if (record_is(record, "leave", 0))
		failure->sourcing.n -= failure->sourcing.n > 0;
	else if (record_is(record, "copy", 2))
		map_put(arena, &failure->copies, record->v[1], record->v[2]);
	else if (record_is(record, "die", 1))
		failure->death = record_list(record);
	else if (record_is(record, "culprit", 1))
		failure->culprit = record->v[1];
	else if (record_is(record, "unsourced", 1))
		failure->unsourced = record->v[1];
	else if (record_is(record, "too-deep", 0))
		failure->too_deep = true;
	else
		return false;
	return true;
}

const char *shell_failure_file(struct arena *arena, const struct workspace *workspace,
                               const struct recipe_file *file, const struct shell_failure *failure)
{
	if (!failure->sourcing.n)
		return path_join(arena, file->tree->root, file->path);
	return shell_translate(arena, workspace, failure->sourcing.v[failure->sourcing.n - 1]);
}

static unsigned line_number(const char *text)
{
	uint64_t number;

	return parse_number(text, &number) && number <= UINT_MAX ? (unsigned)number : 0;
}

// The innermost frame that is in a tree: the user can do nothing about a line of ours.
static struct place death_place(struct arena *arena, const struct workspace *workspace,
                                const struct recipe_file *file, const struct shell_failure *failure)
{
	struct place place = {path_join(arena, file->tree->root, file->path), 0};
	const char *text = NULL;

	for (size_t i = 1; i + 1 < failure->death.n; i += 2) {
		const char *host = shell_translate(arena, workspace, failure->death.v[i]);

		vec_each (tree, &workspace->trees)
			if (path_inside(host, (*tree)->root) &&
			    !path_inside(host, workspace->bundled_exlibs))
				return (struct place){host, line_number(failure->death.v[i + 1])};
	}
	if (failure->culprit)
		error_free(file_read_text(arena, file->tree->root, file->path, &text));
	if (text)
		place.line = assignment_line(text, failure->culprit, NULL);
	return place;
}

// bash complains as "FILE: line N: TEXT". After a syntax error it quotes the line in the same form.
static struct error *complaint(struct arena *arena, const struct workspace *workspace,
                               const struct shell_failure *failure, const char *output)
{
	strv lines = text_lines(arena, output);
	struct place place = {0};
	const char *message = NULL;

	vec_each (line, &lines) {
		const char *middle = strstr(*line, ": line "),
			   *end = middle ? strstr(middle + 1, ": ") : NULL;

		// The worker's own note on how the recipe's shell ended is no complaint.
		if (!end || **line != '/' || strstr(*line, "/phases/metadata.bash: line "))
			continue;

		const char *name = arena_strndup(arena, *line, (size_t)(middle - *line));
		const char *original = map_get(&failure->copies, name),
			   *digits = middle + strlen(": line ");

		message = end + 2;
		place.file = shell_translate(arena, workspace, original ? original : name);
		place.line = line_number(arena_strndup(arena, digits, strspn(digits, DIGITS)));
		if (strstr(message, "syntax error") || strstr(message, "unexpected"))
			break;
	}
	return message ? error_at(place, "%s", message) : NULL;
}

struct error *shell_failure_error(const struct workspace *workspace, const struct recipe_file *file,
                                  const struct shell_failure *failure, const char *output,
                                  const char *ending)
{
	autoarena struct arena arena = {0};
	struct place place = {shell_failure_file(&arena, workspace, file, failure), 0};
	struct error *error;

	if (failure->death.n) {
		const char *message = shell_translate(&arena, workspace, failure->death.v[0]);

		error = failure->too_deep ? limit_error(LIMIT_REQUIRE_DEPTH, "%s", message)
		                          : error_new("%s", message);
		return error_locate(error, death_place(&arena, workspace, file, failure));
	}
	if (failure->sourcing.n && (error = complaint(&arena, workspace, failure, output)))
		return error;
	if (failure->unsourced)
		return error_advise(
			error_at(place,
		                 "the last command of the global scope failed with status %s",
		                 failure->unsourced),
			"if that is harmless, write it with 'if' instead of '&&'");
	if (failure->sourcing.n)
		return error_advise(error_at(place, "the shell %s in global scope", ending),
		                    "use die to refuse, and never exit");
	return error_advise(error_at(place, "the shell %s before the phase was done", ending),
	                    "use return or die, and never exit");
}
