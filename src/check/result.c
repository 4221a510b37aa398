// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/result.h"

#include "util/str.h"

enum {
	REACH = 160,             // how many bytes of a line are kept on each side of the column
	MOST_OF_ONE_RULE = 1000, // in one file
};

static int compare_findings(const void *left, const void *right)
{
	const struct finding *a = left, *b = right;
	// WHOLE_FILE wraps around, and so comes first.
	size_t here = a->spot.offset + 1, there = b->spot.offset + 1;
	int order = strcmp(a->spot.source->root, b->spot.source->root);
	if (!order)
		order = strcmp(a->spot.source->path, b->spot.source->path);
	if (!order)
		order = (here > there) - (here < there);
	if (!order)
		order = strcmp(a->rule->name, b->rule->name);
	return order ? order : strcmp(a->message, b->message);
}

static bool continues_character(char byte)
{
	return (byte & 0xc0) == 0x80;
}

static void take_excerpt(struct arena *arena, const char *line, const char *caret,
                         struct result *result)
{
	result->column = 1;
	for (const char *at = line; at < caret; at++)
		result->column += !continues_character(*at);
	const char *start = caret - line > REACH ? caret - REACH : line, *end = caret;
	while (start > line && start < caret && continues_character(*start))
		start++;
	while (*end && *end != '\n' && end - caret < REACH)
		end++;
	while (end > caret && continues_character(*end))
		end--;
	result->before = arena_printf(arena, "%s%.*s", start > line ? "..." : "",
	                              (int)(caret - start), start);
	result->after = arena_printf(arena, "%.*s%s", (int)(end - caret), caret,
	                             strchr("\n", *end) ? "" : "...");
}

static struct result result_of(struct arena *arena, const struct finding *finding)
{
	const struct source *source = finding->spot.source;
	size_t offset = finding->spot.offset;
	struct result result = {finding->rule,
	                        finding->severity,
	                        source->root,
	                        source->path,
	                        source_line(source, offset),
	                        0,
	                        finding->message,
	                        "",
	                        ""};
	if (offset != WHOLE_FILE && source->lines.n)
		take_excerpt(arena, source->text + source->lines.v[result.line - 1],
		             source->text + offset, &result);
	return result;
}

struct results results_of(struct check *check)
{
	struct arena *arena = check->arena;
	struct results results = {.recipes = check->recipes.n,
	                          .exlibs = check->selected.n - check->recipes.n,
	                          .sourced = check->sourced,
	                          .fixable = check->edits.n};
	struct map counts = {0};
	vec_sort(&check->findings, compare_findings);
	vec_each (finding, &check->findings) {
		if (finding == check->findings.v || finding[-1].spot.source != finding->spot.source)
			counts = (struct map){0};
		else if (compare_findings(finding - 1, finding) == 0)
			continue;
		if (!map_has(&counts, finding->rule->name))
			map_put(arena, &counts, finding->rule->name, arena_new(arena, size_t));
		if (++*(size_t *)map_get(&counts, finding->rule->name) <= MOST_OF_ONE_RULE)
			vec_push(arena, &results.list, result_of(arena, finding));
	}
	return results;
}
