// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/wishes.h"

#include "util/str.h"

#include <ctype.h>

typedef VEC(const struct wish *) wish_list;

static void add(struct arena *arena, struct wishes *wishes, const struct wish *wish)
{
	struct map *index = wish->spec->name ? &wishes->by_package : &wishes->by_option;
	const char *key = wish->spec->name ? wish->spec->name : wish->option;
	wish_list *list = map_get(index, key);

	if (!list) {
		list = arena_new(arena, wish_list);
		map_put(arena, index, key, list);
	}
	vec_push(arena, list, wish);
	vec_push(arena, &wishes->all, wish);
}

// "group:" in lower case, from the text up to and with a colon.
static const char *group_prefix(struct arena *arena, const char *text, const char *colon)
{
	char *prefix = arena_strndup(arena, text, (size_t)(colon - text) + 1);

	for (char *character = prefix; *character; character++)
		*character = (char)tolower((unsigned char)*character);
	return prefix;
}

// Fills in the option and its state. Returns false if the word is none.
static bool read_word(struct arena *arena, const char *word, const char *prefix, struct wish *wish)
{
	wish->locked = word[0] == '(' && ends_with(word, ")");
	if (wish->locked)
		word = arena_strndup(arena, word + 1, strlen(word) - 2);
	wish->on = *word != '-';
	word += !wish->on;

	// No option of ours takes a value, but profiles hold the likes of jobs=4.
	word = arena_strndup(arena, word, strcspn(word, "="));

	const char *colon = strchr(word, ':');

	if (colon) {
		prefix = group_prefix(arena, word, colon);
		word = colon + 1;
		if (wish->on && *word == '-') {
			wish->on = false;
			word++;
		}
	}
	wish->option = arena_printf(arena, "%s%s", prefix, word);
	if (streq(word, "*"))
		return !wish->on && option_name_is_valid(arena_printf(arena, "%sany", prefix));
	return option_name_is_valid(wish->option);
}

static struct error *add_words(struct arena *arena, struct wishes *wishes, struct wish common,
                               const strv *words, bool may_lock)
{
	const char *prefix = "";

	vec_each (word, words) {
		if (ends_with(*word, ":")) {
			prefix = group_prefix(arena, *word, strrchr(*word, ':'));
			continue;
		}

		struct wish *wish = arena_new(arena, struct wish);

		*wish = common;
		if (!read_word(arena, *word, prefix, wish))
			return error_advise(
				error_new("'%s' is not an option choice", *word),
				"write choices like 'a -b group:c', with spaces between");
		if (wish->locked && !may_lock)
			return error_advise(error_new("only a profile can lock '%s'", *word),
			                    "leave out the brackets");
		add(arena, wishes, wish);
	}
	return NULL;
}

struct error *wishes_add(struct arena *arena, struct wishes *wishes, const char *spec,
                         const strv *words, struct place place, bool may_lock)
{
	struct spec *parsed;

	TRY(error_locate(spec_parse_pattern(arena, spec, &parsed), place));
	if (parsed->needs.n)
		return error_at(place, "'%s' asks for an option, so it cannot choose options",
		                spec);
	return error_locate(add_words(arena, wishes, (struct wish){.spec = parsed, .place = place},
	                              words, may_lock),
	                    place);
}

struct error *wishes_add_lines(struct arena *arena, struct wishes *wishes, const conf_lines *lines)
{
	vec_each (line, lines) {
		strv words = {.v = line->words.v + 1, .n = line->words.n - 1};

		TRY(wishes_add(arena, wishes, line->words.v[0], &words, line->place, true));
	}
	return NULL;
}

static bool applies(const struct spec *spec, const struct recipe_file *file, const char *slot)
{
	if (file)
		return recipe_file_matches(file, slot, spec);
	return !spec->category && !spec->slot && !spec->ranges.n && !spec->repository;
}

static const struct wish *last_for(const wish_list *list, const struct recipe_file *file,
                                   const char *slot, const char *option)
{
	for (size_t i = list ? list->n : 0; i-- > 0;)
		if (streq(list->v[i]->option, option) && applies(list->v[i]->spec, file, slot))
			return list->v[i];
	return NULL;
}

const struct wish *wishes_find(const struct wishes *wishes, const struct recipe_file *file,
                               const char *slot, const char *option)
{
	if (!wishes->all.n)
		return NULL;

	const char *colon = strchr(option, ':');
	autofree char *star = xasprintf("%.*s*", colon ? (int)(colon - option) + 1 : 0, option);
	const wish_list *own = file ? map_get(&wishes->by_package, file->name) : NULL;
	const struct wish *wish = last_for(own, file, slot, option);

	if (!wish)
		wish = last_for(own, file, slot, star);
	if (!wish)
		wish = last_for(map_get(&wishes->by_option, option), file, slot, option);
	return wish ? wish : last_for(map_get(&wishes->by_option, star), file, slot, star);
}
