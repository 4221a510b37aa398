// SPDX-License-Identifier: GPL-2.0-or-later
#include "format/mpk/version.h"

#include "package/dialect.h"
#include "util/buf.h"
#include "util/str.h"

#include <ctype.h>

// In rising order, what may follow a number is: nothing, "+" for a rebuild, "-r" for a revision,
// "-sp" for a patch, "-try", "-v." for a letter, "." for the next number, "scm", and "~" for the
// pre-releases of the next number.
static void add_part(struct buf *text, const struct version_part *part)
{
	switch (part->kind) {
	case VERSION_NUMBER:
	case VERSION_FRACTION:
		buf_printf(text, "%s%s", text->size ? "." : "", part->value);
		return;
	case VERSION_SCM:
		buf_puts(text, "scm");
		return;
	case VERSION_LETTER:
		buf_puts(text, "-v.");
		break;
	case VERSION_PATCH:
		buf_puts(text, "-sp");
		break;
	case VERSION_TRY:
		buf_puts(text, "-try");
		break;
	default:
		buf_puts(text, part_word(part));
	}
	buf_puts(text, part->value ? part->value : "scm");
}

// No text that starts with a version is lower than it. So this turns a version into the start of
// texts that lie below it, and above all that was below it: 1.2 becomes 1.1~, and 1.0 becomes 1.-~.
static void step_down(struct buf *text)
{
	size_t end = text->size, start = end;

	while (start && isdigit((unsigned char)text->data[start - 1]))
		start--;

	char *last = &text->data[end - 1];

	if (*last == 'a') {
		*last = '-';
	} else if (start < end && strspn(&text->data[start], "0") == end - start) {
		buf_resize(text, start);
		buf_putc(text, '-');
	} else {
		for (; *last == '0'; last--)
			*last = '9';
		--*last;
		if (end - start > 1 && text->data[start] == '0') {
			memmove(&text->data[start], &text->data[start + 1], end - start - 1);
			buf_resize(text, end - 1);
		}
	}
	buf_putc(text, '~');
}

static void add_release(struct arena *arena, struct buf *text, const struct version *version)
{
	const struct version_part *parts = version->parts.v;

	for (size_t i = 0, count = parts_before_revision(version); i < count; i++) {
		if (text->data && parts[i].kind < VERSION_END) {
			const char *coming = buf_copy(arena, text);

			step_down(text);
			// For the reader: what this is a pre-release of.
			if (!strchr(coming, '~'))
				buf_puts(text, coming);
		}
		add_part(text, &parts[i]);
	}
}

static const char *release_text(struct arena *arena, const struct version *version, bool below)
{
	autobuf struct buf text = {0};

	add_release(arena, &text, version);
	if (below && text.data)
		step_down(&text);
	return buf_copy(arena, &text);
}

const char *mpk_version(struct arena *arena, const struct version *version)
{
	autobuf struct buf text = {0};
	size_t first = parts_before_revision(version), end = version->parts.n;

	add_release(arena, &text, version);
	while (end > first && streq(version->parts.v[end - 1].value, "0"))
		end--;
	for (size_t i = first; i < end; i++)
		buf_printf(&text, "%s%s", i == first ? "-r" : ".", version->parts.v[i].value);
	return buf_copy(arena, &text);
}

const char *mpk_build_version(struct arena *arena, const struct build_id *id)
{
	const char *text = mpk_version(arena, id->version);

	if (id->series)
		return arena_printf(arena, "%s+s%ju.%ju", text, (uintmax_t)id->series,
		                    (uintmax_t)id->number);
	return id->number ? arena_printf(arena, "%s+b%ju", text, (uintmax_t)id->number) : text;
}

struct mpk_bounds mpk_series_bounds(struct arena *arena, const struct build_id *id)
{
	const char *text = mpk_version(arena, id->version);

	return (struct mpk_bounds){
		mpk_build_version(arena, id),
		id->series ? arena_printf(arena, "%s+s%juz", text, (uintmax_t)id->series)
			   : arena_printf(arena, "%s+s", text)};
}

int mpk_version_compare(const char *a, const char *b)
{
	while (*a && (*a == *b || (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)))) {
		if (!isdigit((unsigned char)*a)) {
			a++, b++;
			continue;
		}

		int order = compare_digit_runs(&a, &b);

		if (order)
			return order;
	}
	return (unsigned char)*a - (unsigned char)*b;
}

static struct mpk_bounds star_bounds(struct arena *arena, const struct version *prefix)
{
	const struct version_part *last = &prefix->parts.v[prefix->parts.n - 1];
	const char *whole = mpk_version(arena, prefix);
	bool bare = *part_word(last) && last->kind != VERSION_SCM && !strpbrk(last->text, DIGITS);

	if (last->kind == VERSION_REVISION)
		return (struct mpk_bounds){
			whole,
			arena_printf(arena, "%s%s", whole, has_revision(prefix) ? "t" : "-r0t")};
	// "t" is above "scm", and below what belongs to the next number.
	return (struct mpk_bounds){release_text(arena, prefix, last->kind != VERSION_SCM),
	                           arena_printf(arena, "%.*st", (int)strlen(whole) - bare, whole)};
}

// mmpack reads "<" as "at most", and the old form includes its maximum. A bound that no version
// equals is right however it is read. The version after "~~" is for the reader.
static const char *just_below(struct arena *arena, const struct version *version)
{
	const char *text = mpk_version(arena, version);
	autobuf struct buf below = {0};

	buf_puts(&below, text);
	step_down(&below);
	return arena_printf(arena, "%s~%s", buf_text(&below), text);
}

static struct mpk_bounds range_bounds(struct arena *arena, const struct range *range, bool rebuilds)
{
	const char *version = mpk_version(arena, range->version);
	const char *just_above = arena_printf(arena, "%s+%s", version, rebuilds ? "z" : "");

	switch (range->op) {
	case RANGE_LESS:
		return (struct mpk_bounds){NULL, just_below(arena, range->version)};
	case RANGE_LESS_EQUAL:
		return (struct mpk_bounds){NULL, just_above};
	case RANGE_EQUAL:
		return (struct mpk_bounds){version, rebuilds ? just_above : version};
	case RANGE_GREATER:
		return (struct mpk_bounds){just_above, NULL};
	case RANGE_EQUAL_STAR:
		return star_bounds(arena, range->version);
	case RANGE_TILDE:
		return (struct mpk_bounds){
			version,
			arena_printf(arena, "%s-s", release_text(arena, range->version, false))};
	case RANGE_TILDE_GREATER:
		return (struct mpk_bounds){version, just_below(arena, range->limit)};
	default:
		return (struct mpk_bounds){version, NULL};
	}
}

// The higher of two versions if `sign` is 1, and the lower if it is -1.
static const char *extreme(const char *a, const char *b, int sign)
{
	if (!a || !b)
		return a ? a : b;
	return mpk_version_compare(a, b) * sign > 0 ? a : b;
}

struct mpk_bounds mpk_bounds_both(struct mpk_bounds a, struct mpk_bounds b)
{
	return (struct mpk_bounds){extreme(a.lowest, b.lowest, 1),
	                           extreme(a.highest, b.highest, -1)};
}

struct mpk_bounds mpk_bounds_either(struct mpk_bounds a, struct mpk_bounds b)
{
	return (struct mpk_bounds){a.lowest && b.lowest ? extreme(a.lowest, b.lowest, -1) : NULL,
	                           a.highest && b.highest ? extreme(a.highest, b.highest, 1)
	                                                  : NULL};
}

struct mpk_bounds mpk_spec_bounds(struct arena *arena, const struct spec *spec, bool rebuilds)
{
	struct mpk_bounds bounds = {0};

	vec_each (range, &spec->ranges) {
		struct mpk_bounds one = range_bounds(arena, range, rebuilds);

		bounds = spec->any_range && range != spec->ranges.v ? mpk_bounds_either(bounds, one)
		                                                    : mpk_bounds_both(bounds, one);
	}
	return bounds;
}

const char *mpk_dependency_text(struct arena *arena, const char *name, struct mpk_bounds bounds)
{
	bool exact = bounds.lowest && bounds.highest && streq(bounds.lowest, bounds.highest);
	strv specs = {0};

	if (bounds.lowest)
		vec_push(
			arena, &specs,
			arena_printf(arena, "%s (%s %s)", name, exact ? "=" : ">=", bounds.lowest));
	if (bounds.highest && !exact)
		vec_push(arena, &specs, arena_printf(arena, "%s (< %s)", name, bounds.highest));
	return specs.n ? strv_join(arena, &specs, ", ") : name;
}

static const char *range_loss(const struct spec *spec)
{
	if (spec->any_range && spec->ranges.n > 1)
		return "it has one range for a name, so the versions in between count too";
	return NULL;
}

// A blocker only grows.
static bool drops(const struct spec *spec)
{
	return !spec->blocker && range_loss(spec);
}

static bool takes_name(const char *name)
{
	return is_name_of(name, LETTERS DIGITS "_-.+");
}

const struct dialect mpk_dialect = {
	.name = "mpk",
	.takes_name = takes_name,
	.default_name = lower_case,
	.version_text = mpk_build_version,
	.numbers_by_value = true,
	.range_loss = range_loss,
	.drops = drops,
};
