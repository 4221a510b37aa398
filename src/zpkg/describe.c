// SPDX-License-Identifier: GPL-2.0-or-later
#include "zpkg/describe.h"

#include "syntax/name.h"
#include "util/buf.h"
#include "util/str.h"

// "ZPL 2.1" is one licence, where LICENCES would read two.
static const char *licence_word(struct arena *arena, const char *text)
{
	autobuf struct buf word = {0};
	bool gap = false;

	for (; *text; text++) {
		bool plain = strchr(word.size ? LETTERS DIGITS ".+_" : LETTERS DIGITS, *text);

		if (plain && gap && word.size)
			buf_putc(&word, '-');
		if (plain)
			buf_putc(&word, *text);
		gap = !plain;
	}
	return buf_copy(arena, &word);
}

static const char *dependencies(struct problems *problems, const struct needs *needs,
                                const struct map *features)
{
	struct arena *arena = problems->arena;
	strv specs = {0};

	vec_each (import, &needs->imports) {
		const char *name = str_replace(arena, import->text, ".", "-");

		if (package_name_is_valid(name))
			strv_add_once(arena, &specs, arena_printf(arena, "dev-python/%s", name));
		else
			problems_add(problems,
			             error_at(import->place, "'%s' cannot be a package's name",
			                      import->text));
	}
	vec_each (feature, &needs->features) {
		const char *spec = map_get(features, feature->text);

		if (spec)
			strv_add_once(arena, &specs, spec);
		else if (!map_has(features, feature->text))
			problems_warn(
				problems,
				error_advise(error_at(feature->place,
			                              "no package is known for the feature '%s'",
			                              feature->text),
			                     "name one under 'features:' in exbuild.yaml"));
	}
	return strv_join(arena, &specs, " ");
}

struct map distribution_describe(struct problems *problems, const struct distribution *distribution,
                                 const struct map *features)
{
	const struct publication *publication = &distribution->publication;
	const char *summary = publication_value(publication, "Summary");
	struct arena *arena = problems->arena;
	struct map variables = {0};

	map_put(arena, &variables, "SUMMARY",
	        *summary ? summary : publication_value(publication, "Name"));
	map_put(arena, &variables, "DESCRIPTION", publication_value(publication, "Description"));
	map_put(arena, &variables, "HOMEPAGE", publication_value(publication, "Home-page"));
	map_put(arena, &variables, "LICENCES",
	        licence_word(arena, publication_value(publication, "License")));
	map_put(arena, &variables, "DEPENDENCIES",
	        dependencies(problems, &distribution->needs, features));
	return variables;
}
