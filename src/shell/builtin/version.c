// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/subcommands.h"

#include "syntax/spec.h"
#include "util/str.h"

struct error *do_version_parts(struct arena *arena, const strv *arguments)
{
	struct version *version;
	strv texts = {0};

	TRY(version_parse(arena, arguments->v[1], &version));
	vec_each (part, &version->parts)
		if (*part->text)
			vec_push(arena, &texts, part->text);
	bash_set_array(arguments->v[0], &texts);
	return NULL;
}

struct error *do_version_order(struct arena *arena, const strv *arguments)
{
	struct version *a, *b;

	TRY(version_parse(arena, arguments->v[1], &a));
	TRY(version_parse(arena, arguments->v[2], &b));
	bash_set(arguments->v[0], arena_printf(arena, "%d", version_compare(a, b)));
	return NULL;
}

struct error *do_version_scm(struct arena *arena, const strv *arguments)
{
	struct version *version;

	TRY(version_parse(arena, arguments->v[1], &version));
	bash_set(arguments->v[0], version_is_scm(version) ? "yes" : "");
	return NULL;
}

// The words of a package: "?" stands for an unknown version, slot or list of options, and an option
// that is off has a "-". A version of which only bounds are known is "?" and a spec with those.
enum {
	PACKAGE,
	VERSION,
	SLOT,
	OPTIONS
};

static bool meets_needs(struct arena *arena, const struct spec *spec, const strv *words)
{
	if (words->n > OPTIONS && streq(words->v[OPTIONS], "?"))
		return true;

	strv options = {words->v + OPTIONS, words->n - OPTIONS, 0};

	vec_each (need, &spec->needs) {
		bool on = strv_has(&options, need->name);
		bool listed = on || strv_has(&options, arena_printf(arena, "-%s", need->name));

		if (need->if_mine_on != need->if_mine_off ||
		    (!listed && need->fallback == OPTION_DEFAULT_IGNORE))
			continue;
		if (!listed && need->fallback == OPTION_DEFAULT_NONE)
			return false;
		if ((listed ? on : need->fallback == OPTION_DEFAULT_ON) !=
		    (need->if_mine_on == WANT_ON))
			return false;
	}
	return true;
}

static bool range_follows(const struct range *asked, const struct spec *known)
{
	bool from_below = asked->op == RANGE_GREATER || asked->op == RANGE_GREATER_EQUAL;

	if (known->any_range && known->ranges.n > 1)
		return false;
	vec_each (range, &known->ranges) {
		int order = version_compare(range->version, asked->version);

		if (range->op == asked->op && order == 0)
			return true;
		if (from_below && range->op > RANGE_LESS_EQUAL &&
		    order >= (asked->op == RANGE_GREATER))
			return true;
		if (asked->op <= RANGE_LESS_EQUAL && range->op <= RANGE_EQUAL &&
		    order <= -(asked->op == RANGE_LESS))
			return true;
	}
	return false;
}

// Whether every version within the known bounds is within those that are asked for.
static bool bounds_follow(const struct spec *asked, const struct spec *known)
{
	size_t count = 0;

	vec_each (range, &asked->ranges)
		count += range_follows(range, known);
	return count == asked->ranges.n || (asked->any_range && count) ||
	       streq(asked->text, known->text);
}

struct error *do_match(struct arena *arena, const strv *arguments)
{
	const struct version *best = NULL;
	const char *found = "";
	struct spec *spec;

	TRY(spec_parse_pattern(arena, arguments->v[1], &spec));
	for (size_t i = 2; i < arguments->n; i++) {
		strv words = strv_words(arena, arguments->v[i]);
		strv name = strv_split(arena, words.n >= OPTIONS ? words.v[PACKAGE] : "", '/');
		struct version *version = NULL;
		struct spec *bounds = NULL;

		if (name.n != 2)
			continue;
		if (*words.v[VERSION] != '?')
			TRY(version_parse(arena, words.v[VERSION], &version));
		else if (words.v[VERSION][1])
			TRY(spec_parse(arena, words.v[VERSION] + 1, &bounds));
		if ((bounds && !bounds_follow(spec, bounds)) ||
		    !spec_matches(spec, name.v[0], name.v[1], version,
		                  streq(words.v[SLOT], "?") ? NULL : words.v[SLOT]) ||
		    !meets_needs(arena, spec, &words) ||
		    (best && (!version || version_compare(version, best) < 0)))
			continue;
		best = version;
		found = arena_printf(arena, "%s-%s", words.v[PACKAGE],
		                     version ? version->text : "0");
	}
	bash_set(arguments->v[0], found);
	return NULL;
}
