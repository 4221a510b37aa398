// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/outward.h"

#include "util/str.h"

// A question is a test's index here, as a digit, and then the name.
static name_test *const tests[] = {source_defines, source_hands_on, source_may_read, source_may_set,
                                   source_may_use};

static void add_question(struct check *check, const char *path, const char *question)
{
	struct map *set = map_get(&check->questions, path);
	if (!set)
		map_put(check->arena, &check->questions, path,
		        set = arena_new(check->arena, struct map));
	map_put(check->arena, set, question, NULL);
}

void outward_note_question(struct check *check, const struct source *source, name_test *test,
                           const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(tests) && !source_is_local(source); i++)
		if (tests[i] == test)
			add_question(check, source->path,
			             arena_printf(check->arena, "%zu%s", i, name));
}

void outward_print_questions(struct buf *buf, const struct check *check)
{
	map_each (exlib, &check->questions)
		map_each (question, (const struct map *)exlib->value)
			record_add(buf, "question", exlib->key, question->key, NULL);
}

void outward_take_questions(struct check *check, const records *list)
{
	vec_each (record, list)
		if (record_is(record, "question", 2) &&
		    (size_t)(*record->v[2] - '0') < ARRAY_SIZE(tests))
			add_question(check, record->v[1], record->v[2]);
}

void outward_note_findings(struct check *check, const char *package, size_t first)
{
	for (size_t i = first; i < check->raw_findings.n; i++) {
		const struct raw_finding *raw = &check->raw_findings.v[i];
		struct package_folder *folder = map_get(&check->package_by_name, package);
		if (!source_is_local(raw->spot.source))
			vec_push(check->arena, &folder->raised,
			         arena_printf(check->arena, "%s %zu %s", raw->spot.source->path,
			                      raw->spot.offset, raw->message));
	}
}

// Also those that did not run, since they keep an exlib from counting as unused.
static void add_requires(struct buf *text, const struct source *source)
{
	vec_each (command, &source->script.commands)
		if ((*command)->words.n && streq((*command)->words.v->value, "require"))
			vec_each (word, &(*command)->words)
				record_add(text, "require", word->value, NULL);
}

static void add_answers(struct buf *text, const struct map *questions, const sources *files)
{
	map_each (question, questions) {
		bool holds = false;
		vec_each (file, files)
			holds = holds || (source_is_local(*file) &&
			                  tests[*question->key - '0'](*file, question->key + 1));
		buf_putc(text, holds ? 'y' : 'n');
	}
}

static void add_recipe(struct check *check, struct buf *text, const struct recipe *recipe)
{
	sources files = check_sources_of(check, recipe);
	// The others matter to an exlib only for the options that they ask about.
	map_each (variable, &recipe->variables)
		if (has_word("SLOT PLATFORMS RESTRICT MYOPTIONS DEPENDENCIES", variable->key) ||
		    strchr(variable->value, '?'))
			record_add(text, variable->key, variable->value, NULL);
	vec_each (file, &files) {
		const struct map *questions = map_get(&check->questions, (*file)->path);
		record_add(text, "file", (*file)->root, (*file)->path, NULL);
		if (questions)
			add_answers(text, questions, &files);
		if (source_is_local(*file))
			add_requires(text, *file);
	}
}

struct sha256 outward_digest(struct check *check, const struct package_folder *package)
{
	autobuf struct buf text = {0};
	vec_each (recipe, &package->loaded) {
		if ((*recipe)->error)
			return (struct sha256){""};
		add_recipe(check, &text, *recipe);
	}
	record_add_list(&text, "raised", &package->raised);
	return sha256_of(text.data, text.size);
}
