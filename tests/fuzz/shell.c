// SPDX-License-Identifier: GPL-2.0-or-later
// Any text as a recipe: the scanner and the rules on shell code stay within it, and the edits that
// --fix would make to its white space leave every word as it was.
#include "check/check.h"
#include "check/pattern.h"
#include "util/buf.h"
#include "util/str.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *words_of(struct arena *arena, const struct source *source)
{
	strv values = {0};
	vec_each (word, &source->script.words) {
		if (word->offset > word->end || word->end > source->size)
			abort();
		vec_push(arena, &values, word->value);
	}
	return strv_join(arena, &values, "\1");
}

static struct source *scan(struct arena *arena, const char *text)
{
	struct source *source = source_new(arena, "/", "a.exlib");
	source->ours = true;
	source_set_text(arena, source, text);
	return source;
}

static void try_edit(const struct source *source, const struct edit *edit)
{
	autoarena struct arena arena = {0};
	const char *text = source->text;
	const struct source *edited = scan(
		&arena, arena_printf(&arena, "%.*s%s%s", (int)edit->spot.offset, text,
	                             edit->replacement, text + edit->spot.offset + edit->length));
	const char *before = words_of(&arena, source), *after = words_of(&arena, edited);
	// The blanks in a metadata list may change, but not the words between them.
	if (source->script.contexts[edit->spot.offset] == SCRIPT_QUOTED) {
		before = str_collapse(&arena, before);
		after = str_collapse(&arena, after);
	}
	if (edited->syntax_error || !streq(before, after))
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	struct source *source = scan(&arena, arena_strndup(&arena, (const char *)data, size));
	struct check check = {.arena = &arena};
	for (const struct rule_family *const *family = families; *family; family++)
		if ((*family)->check_source)
			(*family)->check_source(&check, source);
	vec_each (finding, &check.raw_findings)
		if (finding->spot.offset != WHOLE_FILE && finding->spot.offset > source->size)
			abort();
	for (size_t i = 0; i < check.edits.n && i < 8; i++)
		try_edit(source, &check.edits.v[i]);
	if (source->script.words.n)
		patterns_of(&arena, source->script.words.v->value, NULL);
	return 0;
}
