// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/spec.h"

#include "util/str.h"

static const char *const operator_texts[] = {
	[RANGE_LESS] = "<",           [RANGE_LESS_EQUAL] = "<=",    [RANGE_EQUAL] = "=",
	[RANGE_GREATER_EQUAL] = ">=", [RANGE_GREATER] = ">",        [RANGE_EQUAL_STAR] = "=",
	[RANGE_TILDE] = "~",          [RANGE_TILDE_GREATER] = "~>",
};

#define OPERATOR_CHARACTERS "<>=~"

const char *range_operator_text(enum range_operator op)
{
	return operator_texts[op];
}

static bool cut_suffix(char *text, const char *suffix)
{
	if (!ends_with(text, suffix))
		return false;
	text[strlen(text) - strlen(suffix)] = '\0';
	return true;
}

// Ends the text at the separator, and returns what followed it, or NULL.
static char *cut_at(char *text, const char *separator)
{
	char *found = strstr(text, separator);
	if (!found)
		return NULL;
	*found = '\0';
	return found + strlen(separator);
}

static struct error *parse_operator(struct arena *arena, char **text, enum range_operator *op)
{
	size_t length = strspn(*text, OPERATOR_CHARACTERS);
	const char *written = arena_strndup(arena, *text, length);
	size_t i = 0;
	while (i < ARRAY_SIZE(operator_texts) && !streq(written, operator_texts[i]))
		i++;
	if (i == ARRAY_SIZE(operator_texts))
		return error_new("'%s' must start with one of < <= = >= > ~ ~>", *text);
	*op = (enum range_operator)i;
	*text += length;
	if (cut_suffix(*text, "*")) {
		if (*op != RANGE_EQUAL)
			return error_new("'*' goes only with '=', not with '%s'", written);
		*op = RANGE_EQUAL_STAR;
	}
	return NULL;
}

static void add_range(struct arena *arena, struct spec *spec, enum range_operator op,
                      const struct version *version)
{
	const struct version *limit =
		op == RANGE_TILDE_GREATER ? version_bump(arena, version) : NULL;
	vec_push(arena, &spec->ranges, (struct range){op, version, limit});
}

static struct error *parse_ranges(struct arena *arena, char *text, struct spec *spec)
{
	bool any = strchr(text, '|');
	if (any && strchr(text, '&'))
		return error_new("one bracket cannot have both '&' and '|'");
	spec->any_range |= any;
	while (text) {
		char *next = cut_at(text, any ? "|" : "&");
		enum range_operator op = RANGE_EQUAL;
		TRY(parse_operator(arena, &text, &op));
		if (!*text)
			return error_new("a version must follow '%s'", operator_texts[op]);
		struct version *version;
		TRY(version_parse(arena, text, &version));
		add_range(arena, spec, op, version);
		text = next;
	}
	return NULL;
}

// Takes the marks off both ends of an option, and leaves its name and default.
static char *parse_wants(char *text, struct option_need *need)
{
	enum option_want want = *text == '-' ? WANT_OFF : WANT_ON;
	char *name = text + (*text == '-');
	if (cut_suffix(text, "!="))
		*need = (struct option_need){.if_mine_on = WANT_OFF, .if_mine_off = WANT_ON};
	else if (cut_suffix(text, "="))
		*need = (struct option_need){.if_mine_on = WANT_ON, .if_mine_off = WANT_OFF};
	else if (cut_suffix(text, "!?"))
		need->if_mine_off = want;
	else if (cut_suffix(text, "?"))
		need->if_mine_on = want;
	else if (*text == '?')
		return text + 1;
	else
		need->if_mine_on = need->if_mine_off = want;
	// [-x=] means nothing: its dash stays, and makes the name invalid.
	bool mirrors =
		need->if_mine_on && need->if_mine_off && need->if_mine_on != need->if_mine_off;
	return mirrors ? text : name;
}

static struct error *parse_need(struct arena *arena, char *text, struct spec *spec)
{
	if (strchr(text, ','))
		return error_advise(error_new("a bracket takes one option"), "write [a][b]");
	if (*text == '!')
		return error_advise(error_new("'!' cannot start a bracket"),
		                    "write [-x], [-x!?] or [x!=]");
	struct option_need need = {0};
	char *name = parse_wants(text, &need);
	if (cut_suffix(name, "(+)"))
		need.fallback = OPTION_DEFAULT_ON;
	else if (cut_suffix(name, "(-)"))
		need.fallback = OPTION_DEFAULT_OFF;
	else if (cut_suffix(name, "(?)"))
		need.fallback = OPTION_DEFAULT_IGNORE;
	need.name = arena_strdup(arena, name);
	if (cut_suffix(name, ":*") ? !option_group_is_valid(name) : !option_name_is_valid(name))
		return error_new("'%s' is not an option's name", need.name);
	vec_push(arena, &spec->needs, need);
	return NULL;
}

// `text` is what follows the first '[', or NULL.
static struct error *parse_brackets(struct arena *arena, char *text, struct spec *spec)
{
	while (text) {
		char *rest = cut_at(text, "]");
		if (!rest || strchr(text, '['))
			return error_new("a '[' is not closed");
		if (!*text)
			return error_new("a bracket is empty");
		TRY(strchr(OPERATOR_CHARACTERS, *text) ? parse_ranges(arena, text, spec)
		                                       : parse_need(arena, text, spec));
		if (*rest == ':')
			return error_new("the slot goes before the brackets");
		if (*rest && *rest != '[')
			return error_new("unexpected '%s' after ']'", rest);
		text = *rest ? rest + 1 : NULL;
	}
	return NULL;
}

static struct error *parse_slot(const char *text, struct spec *spec)
{
	if (!text)
		return NULL;
	if (streq(text, "*")) {
		spec->slot_operator = SLOT_ANY;
		return NULL;
	}
	if (*text == '=') {
		spec->slot_operator = SLOT_LOCKED;
		if (!*++text)
			return NULL;
	}
	if (!slot_name_is_valid(text))
		return error_new("'%s' is not a slot", text);
	spec->slot = text;
	return NULL;
}

static struct error *misplaced_version(void)
{
	return error_advise(error_new("the version is not in brackets"),
	                    "write it as in cat/pkg[>=1.2]");
}

static struct error *parse_leading_operator(struct arena *arena, char **text, struct spec *spec)
{
	enum range_operator op = RANGE_EQUAL;
	TRY(parse_operator(arena, text, &op));
	const char *name;
	struct version *version;
	if (!split_name_version(arena, *text, &name, &version))
		return error_new("'%s' does not end in a version", *text);
	add_range(arena, spec, op, version);
	*text = arena_strdup(arena, name);
	return NULL;
}

static struct error *parse_names(struct arena *arena, char *text, bool pattern, struct spec *spec)
{
	spec->package = arena_strdup(arena, text);
	const char *name = cut_at(text, "/");
	if (!name && !pattern)
		return error_advise(error_new("it has no category"), "write cat/pkg");
	if (name && !(pattern && streq(text, "*"))) {
		if (!category_name_is_valid(text))
			return error_new("'%s' is not a category's name", text);
		spec->category = text;
	}
	if (name && pattern && streq(name, "*"))
		return NULL;
	spec->name = name ? name : text;
	if (package_name_is_valid(spec->name))
		return NULL;
	struct version *version;
	if (split_name_version(arena, spec->name, &name, &version))
		return misplaced_version();
	return error_new("'%s' is not a package's name", spec->name);
}

static struct error *parse_pieces(struct arena *arena, char *text, bool pattern, struct spec *spec)
{
	if (!pattern && *text == '!') {
		spec->blocker = true;
		if (*++text == '!')
			return error_new("a blocker has one '!'");
	}
	char *brackets = cut_at(text, "[");
	spec->repository = cut_at(text, "::");
	if (spec->repository && !pattern)
		return error_new("a dependency cannot name a repository");
	if (spec->repository && !repository_name_is_valid(spec->repository))
		return error_new("'%s' is not a repository's name", spec->repository);
	TRY(parse_slot(cut_at(text, ":"), spec));
	if (strspn(text, OPERATOR_CHARACTERS))
		TRY(pattern ? parse_leading_operator(arena, &text, spec) : misplaced_version());
	TRY(parse_names(arena, text, pattern, spec));
	return parse_brackets(arena, brackets, spec);
}

static struct error *parse(struct arena *arena, const char *text, bool pattern, struct spec **spec)
{
	struct spec *parsed = arena_new(arena, struct spec);
	parsed->text = arena_strdup(arena, text);
	TRY(error_wrap(parse_pieces(arena, arena_strdup(arena, text), pattern, parsed),
	               "'%s' is not a package spec", text));
	*spec = parsed;
	return NULL;
}

struct error *spec_parse(struct arena *arena, const char *text, struct spec **spec)
{
	return parse(arena, text, false, spec);
}

struct error *spec_parse_pattern(struct arena *arena, const char *text, struct spec **spec)
{
	return parse(arena, text, true, spec);
}

static bool range_matches(const struct range *range, const struct version *version)
{
	int order = version_compare(version, range->version);
	switch (range->op) {
	case RANGE_LESS:
		return order < 0;
	case RANGE_LESS_EQUAL:
		return order <= 0;
	case RANGE_EQUAL:
		return order == 0;
	case RANGE_GREATER_EQUAL:
		return order >= 0;
	case RANGE_GREATER:
		return order > 0;
	case RANGE_EQUAL_STAR:
		return version_starts_with(version, range->version);
	case RANGE_TILDE:
		return version_is_revision_of(version, range->version);
	case RANGE_TILDE_GREATER:
		return order >= 0 && version_compare(version, range->limit) < 0;
	}
	return false;
}

bool spec_matches_version(const struct spec *spec, const struct version *version)
{
	vec_each (range, &spec->ranges)
		if (range_matches(range, version) == spec->any_range)
			return spec->any_range;
	return !spec->any_range;
}

bool spec_matches(const struct spec *spec, const char *category, const char *name,
                  const struct version *version, const char *slot)
{
	return (!spec->category || streq(spec->category, category)) &&
	       (!spec->name || streq(spec->name, name)) &&
	       (!spec->slot || !slot || streq(spec->slot, slot)) &&
	       (!version || spec_matches_version(spec, version));
}
