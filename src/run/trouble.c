// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/trouble.h"

#include "recipe/recipe.h"
#include "run/cell.h"
#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <limits.h>

bool trouble_is_fatal(const struct trouble *trouble)
{
	return trouble->death.n || trouble->unsourced;
}

bool trouble_add(struct arena *arena, struct trouble *trouble, const strv *record)
{
	if (trouble_is_fatal(trouble))
		return true;
	if (record_is(record, "enter", 1))
		vec_push(arena, &trouble->sourcing, record->v[1]);
	else if (record_is(record, "leave", 0))
		trouble->sourcing.n -= trouble->sourcing.n > 0;
	else if (record_is(record, "copy", 2))
		map_put(arena, &trouble->copies, record->v[1], record->v[2]);
	else if (record_is(record, "die", 1))
		trouble->death = record_list(record);
	else if (record_is(record, "culprit", 1))
		trouble->culprit = record->v[1];
	else if (record_is(record, "unsourced", 1))
		trouble->unsourced = record->v[1];
	else if (record_is(record, "too-deep", 0))
		trouble->too_deep = true;
	else
		return false;
	return true;
}

const char *trouble_file(struct arena *arena, const struct workspace *workspace,
                         const struct recipe_file *file, const struct trouble *trouble)
{
	if (!trouble->sourcing.n)
		return path_join(arena, file->tree->root, file->path);
	return cell_translate(arena, workspace, trouble->sourcing.v[trouble->sourcing.n - 1]);
}

static unsigned line_number(const char *text)
{
	uint64_t number;

	return parse_number(text, &number) && number <= UINT_MAX ? (unsigned)number : 0;
}

// The innermost frame that is in a tree: the user can do nothing about a line of ours.
static struct place death_place(struct arena *arena, const struct workspace *workspace,
                                const struct recipe_file *file, const struct trouble *trouble)
{
	struct place place = {path_join(arena, file->tree->root, file->path), 0};
	const char *text = NULL;

	for (size_t i = 1; i + 1 < trouble->death.n; i += 2) {
		const char *host = cell_translate(arena, workspace, trouble->death.v[i]);

		vec_each (tree, &workspace->trees)
			if (path_inside(host, (*tree)->root) &&
			    !path_inside(host, workspace->bundled_exlibs))
				return (struct place){host, line_number(trouble->death.v[i + 1])};
	}
	if (trouble->culprit)
		error_free(file_read_text(arena, file->tree->root, file->path, &text));
	if (text)
		place.line = recipe_line_of(text, trouble->culprit, NULL);
	return place;
}

// bash complains as "FILE: line N: TEXT". After a syntax error it quotes the line in the same form.
static struct error *complaint(struct arena *arena, const struct workspace *workspace,
                               const struct trouble *trouble, const char *output)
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
		const char *original = map_get(&trouble->copies, name),
			   *digits = middle + strlen(": line ");

		message = end + 2;
		place.file = cell_translate(arena, workspace, original ? original : name);
		place.line = line_number(arena_strndup(arena, digits, strspn(digits, DIGITS)));
		if (strstr(message, "syntax error") || strstr(message, "unexpected"))
			break;
	}
	return message ? error_at(place, "%s", message) : NULL;
}

struct error *trouble_error(const struct workspace *workspace, const struct recipe_file *file,
                            const struct trouble *trouble, const char *output, const char *ending)
{
	autoarena struct arena arena = {0};
	struct place place = {trouble_file(&arena, workspace, file, trouble), 0};
	struct error *error;

	if (trouble->death.n) {
		const char *message = cell_translate(&arena, workspace, trouble->death.v[0]);

		error = trouble->too_deep ? limit_error(LIMIT_REQUIRE_DEPTH, "%s", message)
		                          : error_new("%s", message);
		return error_locate(error, death_place(&arena, workspace, file, trouble));
	}
	if (trouble->sourcing.n && (error = complaint(&arena, workspace, trouble, output)))
		return error;
	if (trouble->unsourced)
		return error_advise(
			error_at(place,
		                 "the last command of the global scope failed with status %s",
		                 trouble->unsourced),
			"if that is harmless, write it with 'if' instead of '&&'");
	if (trouble->sourcing.n)
		return error_advise(error_at(place, "the shell %s in global scope", ending),
		                    "use die to refuse, and never exit");
	return error_advise(error_at(place, "the shell %s before the phase was done", ending),
	                    "use return or die, and never exit");
}
