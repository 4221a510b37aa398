// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/label.h"

#include "util/str.h"

enum {
	GROUP_WHEN = LABEL_HOST - LABEL_BUILD,
	GROUP_SYSTEM = LABEL_HOST | LABEL_TARGET,
	GROUP_NEED = LABEL_REQUIRED | LABEL_RECOMMENDED | LABEL_SUGGESTED,
	GROUP_SOURCE = (LABEL_MANUAL << 1) - LABEL_MIRRORS_FIRST,
};

static const struct definition {
	const char *name;
	unsigned label, group;
} definitions[] = {
	{"build", LABEL_BUILD, GROUP_WHEN},
	{"run", LABEL_RUN, GROUP_WHEN},
	{"post", LABEL_POST, GROUP_WHEN},
	{"install", LABEL_INSTALL, GROUP_WHEN},
	{"built-against", LABEL_BUILT_AGAINST, GROUP_WHEN},
	{"fetch", LABEL_FETCH, GROUP_WHEN},
	{"recommendation", LABEL_RECOMMENDATION, GROUP_WHEN},
	{"suggestion", LABEL_SUGGESTION, GROUP_WHEN},
	{"test", LABEL_TEST, GROUP_WHEN},
	{"test-expensive", LABEL_TEST_EXPENSIVE, GROUP_WHEN},
	{"host", LABEL_HOST, GROUP_SYSTEM},
	{"target", LABEL_TARGET, GROUP_SYSTEM},
	{"required", LABEL_REQUIRED, GROUP_NEED},
	{"recommended", LABEL_RECOMMENDED, GROUP_NEED},
	{"suggested", LABEL_SUGGESTED, GROUP_NEED},
	{"mirrors-first", LABEL_MIRRORS_FIRST, GROUP_SOURCE},
	{"mirrors-only", LABEL_MIRRORS_ONLY, GROUP_SOURCE},
	{"listed-first", LABEL_LISTED_FIRST, GROUP_SOURCE},
	{"listed-only", LABEL_LISTED_ONLY, GROUP_SOURCE},
	{"local-only", LABEL_LOCAL_ONLY, GROUP_SOURCE},
	{"manual", LABEL_MANUAL, GROUP_SOURCE},
};

strv labels_names(struct arena *arena, unsigned labels)
{
	strv names = {0};
	for (size_t i = 0; i < ARRAY_SIZE(definitions); i++)
		if (labels & definitions[i].label)
			vec_push(arena, &names, definitions[i].name);
	return names;
}

static const struct definition *find(const char *name, size_t length, unsigned allowed)
{
	for (size_t i = 0; i < ARRAY_SIZE(definitions); i++)
		if ((definitions[i].label & allowed) && strlen(definitions[i].name) == length &&
		    memcmp(definitions[i].name, name, length) == 0)
			return &definitions[i];
	return NULL;
}

static struct error *unknown_label(const char *token, const char *name, size_t length,
                                   unsigned allowed)
{
	autoarena struct arena arena = {0};
	strv known = labels_names(&arena, allowed);
	const char *word = arena_strndup(&arena, name, length);
	struct error *error = strlen(token) == length + 1
	                              ? error_new("unknown label '%s'", token)
	                              : error_new("unknown label '%s' in '%s'", word, token);
	const char *guess = did_you_mean(&arena, word, &known);
	if (guess)
		return error_advise(error, "%s", guess);
	return error_advise(error, "the labels are %s", strv_join(&arena, &known, ", "));
}

static bool at_most_one(unsigned bits)
{
	return (bits & (bits - 1)) == 0;
}

static struct error *apply(const char *token, unsigned allowed, unsigned *labels)
{
	unsigned named = 0;
	unsigned groups = 0;
	unsigned joined_group = 0;
	const char *end = token + strlen(token) - ends_with(token, ":");
	for (const char *name = token; name <= end;) {
		size_t length = strcspn(name, "+,");
		if (name + length > end)
			length = (size_t)(end - name);
		const struct definition *definition = find(name, length, allowed);
		if (!definition)
			return unknown_label(token, name, length, allowed);
		if (joined_group && joined_group != definition->group)
			return error_advise(
				error_new("'%s' joins different groups with '+'", token),
				"put ',' between groups");
		named |= definition->label;
		groups |= definition->group;
		joined_group = name[length] == '+' ? definition->group : 0;
		name += length + 1;
	}
	if (!at_most_one(named & GROUP_NEED) || !at_most_one(named & GROUP_SOURCE))
		return error_new("the labels in '%s' contradict each other", token);
	*labels = (*labels & ~groups) | named;
	return NULL;
}

struct error *labels_apply_dependency(const char *token, unsigned *labels)
{
	return apply(token, GROUP_WHEN | GROUP_SYSTEM | GROUP_NEED, labels);
}

struct error *labels_apply_download(const char *token, unsigned *labels)
{
	return apply(token, GROUP_SOURCE, labels);
}
