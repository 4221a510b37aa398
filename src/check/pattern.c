// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/pattern.h"

#include "util/buf.h"
#include "util/str.h"

// More alternatives than these, and all that follows is taken to be anything.
enum {
	MOST_PATTERNS = 256
};

static const char *value_of(struct arena *arena, const char *name, const struct recipe_file *file)
{
	if (!file)
		return "*";
	const char *version = version_without_revision(arena, file->version);
	const char *const known[][2] = {
		{"PN", file->name},
		{"CATEGORY", file->category},
		{"PV", version},
		{"PNV", arena_printf(arena, "%s-%s", file->name, version)},
		{"P", arena_printf(arena, "%s-%s", file->name, version)},
	};
	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		if (streq(name, known[i][0]))
			return known[i][1];
	return "*";
}

static const char *substitute(struct arena *arena, const char *value,
                              const struct recipe_file *file)
{
	autobuf struct buf pattern = {0};
	for (const char *start, *end; (start = strstr(value, "${")) && (end = strchr(start, '}'));
	     value = end + 1) {
		buf_add(&pattern, value, (size_t)(start - value));
		buf_puts(&pattern,
		         value_of(arena, arena_strndup(arena, start + 2, (size_t)(end - start - 2)),
		                  file));
	}
	buf_puts(&pattern, value);
	return buf_copy(arena, &pattern);
}

// Replaces the innermost braces that close first. False if there are none.
static bool expand_once(struct arena *arena, const char *pattern, strv *work)
{
	const char *close = strchr(pattern, '}');
	const char *open = close ? memrchr(pattern, '{', (size_t)(close - pattern)) : NULL;
	if (!open)
		return false;
	if (work->n > MOST_PATTERNS) {
		vec_push(arena, work,
		         arena_printf(arena, "%.*s*", (int)strcspn(pattern, "{"), pattern));
		return true;
	}
	const char *inside = arena_strndup(arena, open + 1, (size_t)(close - open - 1));
	strv choices = strv_split(arena, strchr(inside, ',') ? inside : "*", ',');
	vec_each (choice, &choices)
		vec_push(arena, work,
		         arena_printf(arena, "%.*s%s%s", (int)(open - pattern), pattern, *choice,
		                      close + 1));
	return true;
}

strv patterns_of(struct arena *arena, const char *value, const struct recipe_file *file)
{
	strv work = {0}, patterns = {0};
	vec_push(arena, &work, substitute(arena, value, file));
	for (size_t i = 0; i < work.n; i++)
		if (!expand_once(arena, work.v[i], &work))
			vec_push(arena, &patterns, work.v[i]);
	return patterns;
}
