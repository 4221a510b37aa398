// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/source.h"

#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <errno.h>
#include <limits.h>

struct source *source_new(struct arena *arena, const char *root, const char *path)
{
	struct source *source = arena_new(arena, struct source);
	const char *base = path_base(path);
	*source = (struct source){.root = root, .path = path, .kind = SOURCE_OTHER, .text = ""};
	if (ends_with(base, RECIPE_SUFFIX)) {
		source->kind = SOURCE_RECIPE;
	} else if (ends_with(base, EXLIB_SUFFIX)) {
		source->kind = SOURCE_EXLIB;
		source->exlib = arena_strndup(arena, base, strlen(base) - strlen(EXLIB_SUFFIX));
	}
	return source;
}

unsigned source_line(const struct source *source, size_t offset)
{
	size_t low = 0;
	for (size_t high = offset == WHOLE_FILE ? 0 : source->lines.n; low + 1 < high;) {
		size_t middle = (low + high) / 2;
		*(source->lines.v[middle] <= offset ? &low : &high) = middle;
	}
	return (unsigned)low + 1;
}

size_t source_offset(const struct source *source, unsigned line)
{
	if (line < 1 || line > source->lines.n)
		return WHOLE_FILE;
	size_t start = source->lines.v[line - 1];
	return start + strspn(source->text + start, " \t");
}

const char *source_line_text(struct arena *arena, const struct source *source, unsigned line)
{
	const char *start = line <= source->lines.n ? source->text + source->lines.v[line - 1] : "";
	return arena_strndup(arena, start, strcspn(start, "\n"));
}

// The first statement that starts at or after an offset, or NULL.
static const struct script_statement *statement_from(const struct script *script, size_t offset)
{
	size_t low = 0;
	for (size_t high = script->statements.n; low < high;) {
		size_t middle = (low + high) / 2;
		if (script->statements.v[middle].offset < offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low < script->statements.n ? &script->statements.v[low] : NULL;
}

// Sets the lines that a comment speaks of: before any code, all; after code, that code's; else
// those of what comes next. A string of many lines cannot hold a comment, hence whole statements.
static void find_reach(const struct source *source, size_t comment, struct suppression *reach)
{
	const struct script *script = &source->script;
	unsigned line = source_line(source, comment);
	if (!script->statements.n || comment < script->statements.v->offset)
		return;
	reach->first_line = reach->last_line = line;
	if (source_offset(source, line) < comment) {
		const struct script_statement *after = statement_from(script, comment);
		const struct script_statement *last =
			(after ? after : script->statements.v + script->statements.n) - 1;
		if (source_line(source, last->end) == line)
			reach->first_line = source_line(source, last->offset);
		return;
	}
	size_t next = comment;
	while (next != WHOLE_FILE && strchr("#\n", source->text[next]))
		next = source_offset(source, ++reach->last_line);
	const struct script_statement *statement = statement_from(script, next);
	if (statement && statement->offset == next)
		reach->last_line = source_line(source, statement->end);
}

static void read_directive(struct arena *arena, struct source *source, size_t comment)
{
	struct suppression suppression = {.last_line = UINT_MAX};
	const char *at = source->text + comment + 1;
	if (!(at = skip_prefix(at + strspn(at, " \t"), "exbuild:")))
		return;
	at += strspn(at, " \t");
	const char *names = skip_prefix(at, "disable-file=");
	if (!names && (names = skip_prefix(at, "disable=")))
		find_reach(source, comment, &suppression);
	while (names) {
		names += strspn(names, " ");
		size_t length = strcspn(names, "," WHITE_SPACE);
		suppression.rule = arena_strndup(arena, names, length);
		suppression.offset = (size_t)(names - source->text);
		vec_push(arena, &source->suppressions, suppression);
		names = skip_prefix(names + length, ",");
	}
}

void source_set_text(struct arena *arena, struct source *source, const char *text)
{
	source->text = text;
	source->size = strlen(text);
	for (const char *at = text; *at; at = strchrnul(at, '\n'), at += *at != '\0')
		vec_push(arena, &source->lines, (size_t)(at - text));
	if (source->kind == SOURCE_OTHER) {
		vec_each (line, &source->lines)
			if (text[*line] == '#')
				read_directive(arena, source, *line);
		return;
	}
	struct error *error = script_scan(arena, text, &source->script);
	source->syntax_error = error ? error_keep(arena, error) : NULL;
	vec_each (function, &source->script.functions)
		map_put(arena, &source->functions, (*function)->name, *function);
	source->phases = phases_of_functions(arena, &source->script, source->exlib);
	vec_each (comment, &source->script.comments)
		read_directive(arena, source, *comment);
}

static struct error *read_text(struct arena *arena, struct source *source)
{
	autobuf struct buf bytes = {0};
	autoerror struct error *error = file_read_beneath(source->root, source->path, &bytes);
	if (error && error->code == ENOENT &&
	    file_exists(path_join(arena, source->root, source->path)))
		return error_advise(error_new("this is a dangling symlink"),
		                    "mend the link, or remove it");
	TRY(error_take(&error));
	if (source->kind != SOURCE_OTHER && bytes.size > limit_get(LIMIT_CHECK_SIZE))
		return limit_error(LIMIT_CHECK_SIZE, "the file is too large to check");
	// Only recipes and exlibs have to be text throughout: a patch may change a binary file.
	size_t size = bytes.size;
	if (source->kind == SOURCE_OTHER && strspn(buf_text(&bytes), "\xff\xfe") != 2)
		size = strlen(buf_text(&bytes));
	char *text;
	TRY(text_normalise(arena, buf_text(&bytes), size, &text));
	source_set_text(arena, source, text);
	source->recoded = source->size != size || memcmp(text, buf_text(&bytes), size) != 0;
	return NULL;
}

void source_read(struct arena *arena, struct source *source)
{
	struct error *error = read_text(arena, source);
	source->unreadable = error ? error_keep(arena, error) : NULL;
}

unsigned source_phases(const struct source *source, const struct script_function *function)
{
	return function ? source->phases[function->index] : PHASES_GLOBAL;
}

bool source_defines(const struct source *source, const char *function)
{
	return map_has(&source->functions, function);
}

bool source_suppresses(const struct source *source, const char *rule, size_t offset)
{
	unsigned line = source_line(source, offset);
	vec_each (suppression, &source->suppressions)
		if (suppression->first_line <= line && line <= suppression->last_line &&
		    streq(suppression->rule, rule))
			return true;
	return false;
}
