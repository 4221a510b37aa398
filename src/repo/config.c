// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/config.h"

#include "repo/yaml.h"
#include "syntax/findings.h"
#include "syntax/formats.h"
#include "util/str.h"
#include "util/text.h"

enum {
	MOST_CHANNELS = 64
};

typedef struct error *value_reader(struct arena *arena, const struct value *value,
                                   struct config *config);

static struct error *expect(const struct value *value, enum value_kind kind, const char *example)
{
	static const char *const names[] = {
		[VALUE_NULL] = "nothing",
		[VALUE_TEXT] = "text",
		[VALUE_LIST] = "a list",
		[VALUE_MAPPING] = "a mapping",
	};

	// A key with nothing under it is an empty list or mapping.
	if (value->kind == kind || (value->kind == VALUE_NULL && kind != VALUE_TEXT))
		return NULL;
	return error_advise(
		error_at(value->kind == VALUE_NULL && value->key ? value->key_place : value->place,
	                 "expected %s, but found %s", names[kind], names[value->kind]),
		"write it like: %s", example);
}

static struct error *expect_name(const struct value *value, const char *example)
{
	TRY(expect(value, VALUE_TEXT, example));
	if (!value->is_truth)
		return NULL;
	return error_advise(error_at(value->place, "expected a name, but found %s", value->text),
	                    "write it like: %s; if that is the name, put it in quotes", example);
}

static struct error *expect_one_of(struct arena *arena, const char *word, struct place place,
                                   const char *what, const char *words)
{
	strv known = strv_words(arena, words);

	if (strv_has(&known, word))
		return NULL;

	const char *guess = did_you_mean(arena, word, &known);
	struct error *error = error_at(place, "unknown %s '%s'", what, word);

	return guess ? error_advise(error, "%s", guess)
	             : error_advise(error, "use one of: %s", strv_join(arena, &known, ", "));
}

static struct error *expect_key(struct arena *arena, const struct value *item, const char *keys)
{
	return expect_one_of(arena, item->key, item->key_place, "key", keys);
}

static bool is_package(struct arena *arena, const char *text)
{
	strv parts = strv_split(arena, text, '/');

	return parts.n == 2 && category_name_is_valid(parts.v[0]) &&
	       package_name_is_valid(parts.v[1]);
}

static struct error *read_choices(struct arena *arena, const char *spec, const struct value *value,
                                  struct config *config)
{
	const char *example = "cat/pkg: \"a -b group:c\"";

	// In "ssl: true", the option would pass for a package.
	TRY(strchr(spec, '/') ? expect(value, VALUE_TEXT, example) : expect_name(value, example));

	strv words = strv_words(arena, value->text);

	return option_rules_add(arena, &config->option_rules, spec, &words, value->place, false);
}

static struct error *read_options(struct arena *arena, const struct value *value,
                                  struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "options: {cat/pkg: a -b}"));
	vec_each (entry, &value->items) {
		const struct value *item = *entry;

		// Blames a bad spec on its own line, and finds one that has no choices.
		TRY(option_rules_add(arena, &config->option_rules, item->key, &(strv){0},
		                     item->key_place, false));
		if (item->kind == VALUE_LIST)
			vec_each (choice, &item->items)
				TRY(read_choices(arena, item->key, *choice, config));
		else if (item->kind != VALUE_NULL)
			TRY(read_choices(arena, item->key, item, config));
	}
	return NULL;
}

static struct error *parse_provided(struct arena *arena, const struct value *item,
                                    struct provided *provided)
{
	TRY(expect(item, VALUE_TEXT, "- cat/pkg-1.2"));

	strv parts = strv_split(arena, item->text, ':');
	struct version *version = NULL;

	if (!split_name_version(arena, parts.v[0], &provided->package, &version))
		provided->package = parts.v[0];
	provided->version = version;
	provided->slot = parts.n > 1 ? parts.v[1] : NULL;
	if (parts.n <= 2 && is_package(arena, provided->package) &&
	    (!provided->slot || slot_name_is_valid(provided->slot)))
		return NULL;
	return error_advise(error_at(item->place, "'%s' does not name a package", item->text),
	                    "write cat/pkg, cat/pkg-VERSION or cat/pkg-VERSION:SLOT");
}

static struct error *read_provided(struct arena *arena, const struct value *value,
                                   struct config *config)
{
	TRY(expect(value, VALUE_LIST, "provided: [cat/pkg, cat/other-1.2]"));
	vec_each (item, &value->items) {
		struct provided provided;

		TRY(parse_provided(arena, *item, &provided));

		provisions *same = map_get(&config->provided_by_package, provided.package);

		if (!same) {
			same = arena_new(arena, provisions);
			map_put(arena, &config->provided_by_package, provided.package, same);
		}
		vec_push(arena, same, provided);
		vec_push(arena, &config->provided, provided);
	}
	return NULL;
}

static struct error *read_patterns(struct arena *arena, const struct value *value,
                                   const char *example, spec_list *list)
{
	TRY(expect(value, VALUE_LIST, arena_printf(arena, "%s: [\"%s\"]", value->key, example)));
	vec_each (item, &value->items) {
		struct spec *spec;

		TRY(expect_name(*item, arena_printf(arena, "- %s", example)));
		TRY(error_locate(spec_parse_pattern(arena, (*item)->text, &spec), (*item)->place));
		vec_push(arena, list, spec);
	}
	return NULL;
}

static struct error *read_unmask(struct arena *arena, const struct value *value,
                                 struct config *config)
{
	return read_patterns(arena, value, "cat/pkg[=scm]", &config->unmasked);
}

static struct error *read_noarch(struct arena *arena, const struct value *value,
                                 struct config *config)
{
	return read_patterns(arena, value, "cat/pkg", &config->noarch);
}

static struct error *read_split(struct arena *arena, const struct value *value,
                                struct config *config)
{
	return read_patterns(arena, value, "cat/pkg", &config->split);
}

static struct error *read_variants(struct arena *arena, const struct value *value,
                                   struct config *config)
{
	const char *example = "cat/pkg: [\"a b\", \"a -b\"]";

	TRY(expect(value, VALUE_MAPPING, "variants: {cat/pkg: [a, -a]}"));
	vec_each (entry, &value->items) {
		const struct value *item = *entry;
		struct spec *spec;

		TRY(error_locate(spec_parse_pattern(arena, item->key, &spec), item->key_place));
		if (spec->needs.n)
			return error_at(item->key_place,
			                "'%s' asks for an option, so it cannot choose options",
			                item->key);
		TRY(expect(item, VALUE_LIST, example));

		struct variant_table table = {spec, .place = item->key_place};

		vec_each (row, &item->items) {
			TRY(expect(*row, VALUE_TEXT, example));
			TRY(variant_table_add(arena, &table, (*row)->text, (*row)->place));
		}
		vec_push(arena, &config->variants, table);
	}
	return NULL;
}

static struct error *read_accept(struct arena *arena, const struct value *value,
                                 struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "accept: {cat/pkg: [standard-path]}"));
	vec_each (entry, &value->items) {
		const struct value *item = *entry;
		struct spec *spec;

		TRY(error_locate(spec_parse_pattern(arena, item->key, &spec), item->key_place));
		TRY(expect(item, VALUE_LIST, "cat/pkg: [standard-path]"));
		vec_each (kind, &item->items) {
			TRY(expect(*kind, VALUE_TEXT, "cat/pkg: [standard-path]"));
			TRY(expect_one_of(arena, (*kind)->text, (*kind)->place, "kind of finding",
			                  FINDING_KINDS));
			vec_push(arena, &config->accepted,
			         (struct acceptance){spec, (*kind)->text});
		}
	}
	return NULL;
}

// What is given for conda alone may be a whole spec.
static struct error *check_name(const struct value *name, bool spec)
{
	if (name->kind == VALUE_NULL)
		return NULL;
	TRY(expect_name(name, "cat/pkg: {conda: name, mpk: libname1, egg: null}"));
	if (!*name->text)
		return error_advise(error_at(name->place, "the name is empty"),
		                    "write null to drop the dependency");
	if (strpbrk(name->text, spec ? "\t\n/:[" : WHITE_SPACE "/,<>=") || streq(name->text, "-"))
		return error_advise(
			error_at(name->place, "'%s' is not the name of one package", name->text),
			"write one name, without a category or a version, or null to drop the "
			"dependency");
	return NULL;
}

static struct error *read_names(struct arena *arena, const struct value *value,
                                struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "names: {cat/pkg: name}"));
	vec_each (entry, &value->items) {
		const struct value *item = *entry;

		if (!is_package(arena, item->key))
			return error_at(item->key_place, "'%s' is not a cat/pkg name", item->key);
		map_put(arena, &config->names, item->key, item);
		if (item->kind != VALUE_MAPPING) {
			TRY(check_name(item, false));
			continue;
		}
		vec_each (format, &item->items) {
			TRY(expect_key(arena, *format, FAMILY_NAMES));
			TRY(check_name(*format, streq((*format)->key, "conda")));
		}
	}
	return NULL;
}

static struct error *read_features(struct arena *arena, const struct value *value,
                                   struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "features: {name: cat/pkg}"));
	vec_each (item, &value->items) {
		struct spec *spec;

		TRY(expect(*item, VALUE_TEXT, "name: cat/pkg"));
		TRY(error_locate(spec_parse(arena, (*item)->text, &spec), (*item)->place));
		map_put(arena, &config->features, (*item)->key, (*item)->text);
	}
	return NULL;
}

static struct error *read_rules(struct arena *arena, const struct value *value,
                                struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "rules: {RULE: off}"));
	vec_each (entry, &value->items) {
		const struct value *item = *entry;

		TRY(expect(item, VALUE_TEXT, "RULE: off"));
		TRY(expect_one_of(arena, item->text, item->place, "level",
		                  "off style warning error"));
		vec_push(arena, &config->rules,
		         (struct rule_setting){item->key, item->text, item->key_place});
	}
	return NULL;
}

static struct error *read_check(struct arena *arena, const struct value *value,
                                struct config *config)
{
	TRY(expect(value, VALUE_MAPPING, "check: {rules: {RULE: off}}"));
	vec_each (item, &value->items) {
		TRY(expect_key(arena, *item, "rules"));
		TRY(read_rules(arena, *item, config));
	}
	return NULL;
}

static struct error *read_portable(struct arena *arena, const struct value *value,
                                   struct config *config)
{
	TRY(expect(value, VALUE_TEXT, "portable: true"));

	const char *word = lower_case(arena, value->text);

	if (!has_word("yes no on off", word))
		TRY(expect_one_of(arena, word, value->place, "value", "true false"));
	config->portable = has_word("true yes on", word) ? SWITCH_ON : SWITCH_OFF;
	return NULL;
}

static struct error *read_channels(struct arena *arena, const struct value *value,
                                   struct config *config)
{
	TRY(expect(value, VALUE_LIST, "channels: [conda-forge]"));
	if (value->items.n > MOST_CHANNELS)
		return error_advise(error_at(value->key_place, "there are more than %d channels",
		                             MOST_CHANNELS),
		                    "name only those that the recipes need");
	vec_each (item, &value->items) {
		TRY(expect_name(*item, "- conda-forge"));
		vec_push(arena, &config->channels,
		         (struct named_channel){(*item)->text, (*item)->place});
	}
	return NULL;
}

static struct error *read_toolchain(struct arena *arena, const struct value *value,
                                    struct config *config)
{
	TRY(expect(value, VALUE_TEXT, "toolchain: host"));
	config->host_toolchain = streq(value->text, "host");
	return expect_one_of(arena, value->text, value->place, "toolchain", "channel host");
}

static struct error *read_glibc(struct arena *arena, const struct value *value,
                                struct config *config)
{
	(void)arena;
	TRY(expect(value, VALUE_TEXT, "glibc: \"2.17\""));
	config->glibc = value->text;
	return starts_with(value->text, "2.") && made_of(value->text + 2, DIGITS)
	               ? NULL
	               : error_advise(
				 error_at(value->place, "'%s' is no release of glibc", value->text),
				 "write it like: glibc: \"2.17\"");
}

static const struct section {
	const char *key;
	value_reader *read;
} sections[] = {
	{"options", read_options},   {"provided", read_provided}, {"unmask", read_unmask},
	{"names", read_names},       {"features", read_features}, {"check", read_check},
	{"portable", read_portable}, {"noarch", read_noarch},     {"split", read_split},
	{"accept", read_accept},     {"channels", read_channels}, {"toolchain", read_toolchain},
	{"glibc", read_glibc},       {"variants", read_variants},
};

static struct error *parse(struct arena *arena, const char *file, const char *text,
                           struct config *config)
{
	struct value *root;
	strv keys = {0};

	config->path = file;
	for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
		vec_push(arena, &keys, sections[i].key);
	TRY(text_expect_merged(text, file));
	TRY(value_parse_yaml(arena, file, text, &root));
	TRY(expect(root, VALUE_MAPPING, "provided: [cat/pkg]"));
	vec_each (item, &root->items) {
		TRY(expect_key(arena, *item, strv_join(arena, &keys, " ")));
		for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
			if (streq((*item)->key, sections[i].key))
				TRY(sections[i].read(arena, *item, config));
	}
	return NULL;
}

// YAML takes a no-break space for a letter, and the error may then show itself lines later.
struct error *config_parse(struct arena *arena, const char *file, const char *text,
                           struct config *config)
{
	struct error *error = parse(arena, file, text, config);
	const char *space = error ? strstr(text, "\xc2\xa0") : NULL;

	if (!space)
		return error;
	return error_advise(error, "line %u has a no-break space; use a plain one",
	                    text_line_at(text, (size_t)(space - text)));
}

bool config_name(const struct config *config, const char *package, const char *format,
                 const char **name)
{
	const struct value *all = map_get(&config->names, package), *value = all;

	if (all && all->kind == VALUE_MAPPING) {
		value = NULL;
		vec_each (item, &all->items)
			if (streq((*item)->key, format))
				value = *item;
	}
	if (value)
		*name = value->kind == VALUE_NULL ? NULL : value->text;
	return value != NULL;
}

provisions config_provisions(const struct config *config, const char *package)
{
	const provisions *found = map_get(&config->provided_by_package, package);

	return found ? *found : (provisions){0};
}

const struct provided *config_provides(const struct config *config, const struct spec *spec)
{
	provisions all = config_provisions(config, spec->package);

	vec_each (provided, &all)
		if (spec_matches(spec, spec->category, spec->name, provided->version,
		                 provided->slot))
			return provided;
	return NULL;
}
