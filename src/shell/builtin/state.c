// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/subcommands.h"

#include "util/map.h"
#include "util/str.h"

#include <stdio.h>

static struct {
	struct arena arena;
	struct map variables; // name -> declaration
	struct map functions; // name -> identity
} baseline;

struct error *do_words(struct arena *arena, const strv *arguments)
{
	strv words = strv_words(arena, arguments->v[1]);

	bash_set_array(arguments->v[0], &words);
	return NULL;
}

struct error *do_baseline(struct arena *arena, const strv *arguments)
{
	struct arena *kept = &baseline.arena;
	strv variables = bash_variable_names(kept), functions = bash_function_names(kept);

	(void)arena, (void)arguments;
	vec_each (name, &variables)
		map_put(kept, &baseline.variables, *name, bash_declaration(kept, *name));
	vec_each (name, &functions)
		map_put(kept, &baseline.functions, *name, bash_function_identity(*name));
	return NULL;
}

struct error *do_changes(struct arena *arena, const strv *arguments)
{
	strv variables = bash_variable_names(arena), functions = bash_function_names(arena);
	strv set = {0}, defined = {0}, gone = {0};

	vec_each (name, &variables) {
		const char *then = map_get(&baseline.variables, *name);
		const char *now = bash_declaration(arena, *name);

		if (now && (!then || !streq(then, now)))
			vec_push(arena, &set, *name);
	}
	vec_each (name, &functions)
		if (map_get(&baseline.functions, *name) != bash_function_identity(*name))
			vec_push(arena, &defined, *name);
	map_each (entry, &baseline.variables)
		if (entry->value && !bash_declaration(arena, entry->key))
			vec_push(arena, &gone, entry->key);
	bash_set_array(arguments->v[0], &set);
	bash_set_array(arguments->v[1], &defined);
	bash_set_array(arguments->v[2], &gone);
	return NULL;
}

struct error *do_declaration(struct arena *arena, const strv *arguments)
{
	const char *declaration = bash_declaration(arena, arguments->v[0]);

	if (declaration)
		puts(declaration);
	return NULL;
}

struct mentions {
	struct arena *arena;
	struct map seen;
	strv words;
};

static void mention_words(struct mentions *mentions, const char *text, const char *characters)
{
	while (*(text += strcspn(text, characters))) {
		const char *word = arena_strndup(mentions->arena, text, strspn(text, characters));

		if (!map_has(&mentions->seen, word)) {
			map_put(mentions->arena, &mentions->seen, word, NULL);
			vec_push(mentions->arena, &mentions->words, word);
		}
		text += strlen(word);
	}
}

// A function's name may hold what ends a variable's, so the text is cut both ways.
static void mention(struct mentions *mentions, const char *text)
{
	mention_words(mentions, text, LETTERS DIGITS "_");
	mention_words(mentions, text, LETTERS DIGITS "_.+:-");
}

struct error *do_mentions(struct arena *arena, const strv *arguments)
{
	struct mentions mentions = {.arena = arena};
	strv functions = {0}, variables = {0};

	for (size_t i = 2; i < arguments->n; i++)
		mention(&mentions, arguments->v[i]);
	for (size_t i = 0; i < mentions.words.n; i++) {
		const char *word = mentions.words.v[i];
		const char *text = bash_function_text(arena, word);

		if (text) {
			vec_push(arena, &functions, word);
			mention(&mentions, text);
		}
		if (bash_declaration(arena, word)) {
			vec_push(arena, &variables, word);
			// Its value may name a function to call, or a variable to look up.
			mention(&mentions, bash_get(word));
		}
	}
	strv_sort(&functions);
	strv_sort(&variables);
	bash_set_array(arguments->v[0], &functions);
	bash_set_array(arguments->v[1], &variables);
	return NULL;
}
