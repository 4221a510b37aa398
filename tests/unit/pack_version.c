// SPDX-License-Identifier: GPL-2.0-or-later
// Properties of the version mappings: conda and mmpack order what exbuild writes as exheres-0 does.
#include "syntax.h"

#include "format/conda/conda.h"
#include "format/mpk/version.h"
#include "format/repository.h"
#include "package/dialect.h"
#include "package/spelling.h"

#include <ctype.h>

enum {
	VERSIONS = 400
};

static const struct version *parse(struct arena *arena, const char *text)
{
	struct version *version = NULL;

	assert_fine(version_parse(arena, text, &version));
	return version;
}

// Few values, so that many pairs agree in their first parts.
static const struct version *random_version(struct arena *arena, unsigned *seed)
{
	static const char *const firsts[] = {"0", "1", "1", "1", "1", "2", "10"};
	static const char *const numbers[] = {".0",  ".0",  ".1",   ".1",   ".9", ".10",
	                                      ".01", ".09", ".001", ".015", ".00"};
	static const char *const letters[] = {"", "", "", "", "", "", "a", "b", "z"};
	static const char *const suffixes[] = {"_alpha", "_beta2", "_pre1", "_rc", "_rc1",
	                                       "_rc10",  "_p",     "_p1",   "_p10"};
	static const char *const endings[] = {"", "",     "",      "",     "",
	                                      "", "-try", "-try2", "-scm", "-try-scm"};
	static const char *const revisions[] = {"", "", "", "", "-r0", "-r1", "-r1.1", "-r10"};
	const char *text = random_of(seed, firsts);

	if (!random_below(seed, 60))
		return parse(arena, arena_printf(arena, "scm%s", random_of(seed, revisions)));
	for (size_t n = random_below(seed, 3); n; n--)
		text = arena_printf(arena, "%s%s", text, random_of(seed, numbers));
	text = arena_printf(arena, "%s%s", text, random_of(seed, letters));
	for (size_t n = random_below(seed, 5) / 2; n; n--)
		text = arena_printf(arena, "%s%s", text, random_of(seed, suffixes));
	text = arena_printf(arena, "%s%s", text, random_of(seed, endings));
	return parse(arena, arena_printf(arena, "%s%s", text, random_of(seed, revisions)));
}

static const struct version **random_versions(struct arena *arena, unsigned seed)
{
	const struct version **versions = arena_array(arena, const struct version *, VERSIONS);

	for (size_t i = 0; i < VERSIONS; i++)
		versions[i] = random_version(arena, &seed);
	return versions;
}

// The order that is promised: that of exheres-0, but for leading zeros.
static int by_value(const struct version *a, const struct version *b)
{
	autoarena struct arena arena = {0};

	return version_compare(version_by_value(&arena, a), version_by_value(&arena, b));
}

static int sign(long long number)
{
	return (number > 0) - (number < 0);
}

// conda's rules, as its VersionOrder documents them. A run is a word, a number, or "post".
struct run {
	int rank;
	long long number;
	char word[16];
};

// At the end of a component it gives zeros.
static struct run next_run(const char **at, bool first)
{
	struct run run = {.rank = 1};
	size_t letters = first ? 0 : strspn(*at, LETTERS);

	if (isdigit((unsigned char)**at)) {
		run.number = strtoll(*at, NULL, 10);
		*at += strspn(*at, DIGITS);
	} else if (letters) {
		assert_true(letters < sizeof(run.word));
		memcpy(run.word, *at, letters);
		run.rank = streq(run.word, "post") ? 2 : 0;
		*at += letters;
	}
	return run;
}

static int conda_compare_lists(const char **a, const char **b)
{
	for (bool more = true; more;) {
		for (bool first = true; isalnum((unsigned char)**a) || isalnum((unsigned char)**b);
		     first = false) {
			struct run x = next_run(a, first), y = next_run(b, first);
			int order = x.rank != y.rank ? x.rank - y.rank
			            : x.rank == 1    ? sign(x.number - y.number)
			                             : strcmp(x.word, y.word);

			if (order)
				return sign(order);
		}
		more = **a == '.' || **b == '.';
		*a += **a == '.';
		*b += **b == '.';
	}
	return 0;
}

static int conda_compare(const char *a, const char *b)
{
	if (strchr(a, '!') || strchr(b, '!'))
		return (strchr(a, '!') != NULL) - (strchr(b, '!') != NULL);

	int order = conda_compare_lists(&a, &b);

	a += *a == '+';
	b += *b == '+';
	return order ? order : conda_compare_lists(&a, &b);
}

// The numbers that a version starts with, without the zeros at their end, and how many there were.
static const char *numbers_of(struct arena *arena, const struct version *version, size_t *count)
{
	const char *text = "", *kept = "";

	*count = 0;
	vec_each (part, &version->parts) {
		if (part->kind != VERSION_NUMBER && part->kind != VERSION_FRACTION)
			break;
		text = arena_printf(arena, "%s %lld", text, strtoll(part->value, NULL, 10));
		if (!(*count)++ || !made_of(part->value, "0"))
			kept = text;
	}
	return kept;
}

// The two exceptions that docs/reference/conda.md lists.
static bool conda_cannot_order(const struct version *a, const struct version *b)
{
	autoarena struct arena arena = {0};
	size_t a_count, b_count;
	const char *a_numbers = numbers_of(&arena, a, &a_count),
		   *b_numbers = numbers_of(&arena, b, &b_count);

	if (streq(a_numbers, b_numbers) && a_count != b_count)
		return true;
	return (build_number_loss(a) || build_number_loss(b)) &&
	       streq(revision_number(a), revision_number(b)) &&
	       conda_compare(conda_version(&arena, a), conda_version(&arena, b)) == 0;
}

static void conda_keeps_order(void **state)
{
	autoarena struct arena arena = {0};
	const struct version **versions = random_versions(&arena, 1);
	size_t compared = 0;

	(void)state;
	for (size_t i = 0; i < VERSIONS; i++) {
		for (size_t j = 0; j < i; j++) {
			const struct version *a = versions[i], *b = versions[j];
			const char *x = conda_version(&arena, a), *y = conda_version(&arena, b);
			int order = conda_compare(x, y);

			if (!order)
				order = sign(strtoll(revision_number(a), NULL, 10) -
				             strtoll(revision_number(b), NULL, 10));
			if (conda_cannot_order(a, b))
				continue;
			compared++;
			if (order != by_value(a, b))
				fail_msg("%s and %s became %s and %s", a->text, b->text, x, y);
		}
	}
	assert_true(compared > VERSIONS * VERSIONS * 2 / 5);
}

static void mpk_keeps_order(void **state)
{
	autoarena struct arena arena = {0};
	const struct version **versions = random_versions(&arena, 2);

	(void)state;
	for (size_t i = 0; i < VERSIONS; i++) {
		for (size_t j = 0; j < i; j++) {
			const char *x = mpk_version(&arena, versions[i]),
				   *y = mpk_version(&arena, versions[j]);

			if (sign(mpk_version_compare(x, y)) != by_value(versions[i], versions[j]))
				fail_msg("%s and %s became %s and %s", versions[i]->text,
				         versions[j]->text, x, y);
		}
	}
}

static void mpk_bounds_take_what_the_spec_takes(void **state)
{
	static const char *const forms[] = {"<%s", "<=%s", "=%s",  ">=%s",
	                                    ">%s", "~%s",  "=%s*", "~>%s"};
	autoarena struct arena arena = {0};
	const struct version **versions = random_versions(&arena, 3);
	unsigned seed = 4;

	(void)state;
	for (size_t i = 0; i < VERSIONS; i++) {
		const char *form = random_of(&seed, forms);
		struct spec *spec = NULL;
		autoerror struct error *error =
			spec_parse(&arena,
		                   arena_printf(&arena, "a/b[%s]",
		                                arena_printf(&arena, form, versions[i]->text)),
		                   &spec);

		// [~>scm] takes no version at all, which two bounds cannot say.
		if (error || starts_with(spec->text, "a/b[~>scm"))
			continue;

		struct mpk_bounds bounds = mpk_spec_bounds(&arena, spec, i % 2);
		bool exact =
			bounds.lowest && bounds.highest && streq(bounds.lowest, bounds.highest);

		for (size_t j = 0; j < VERSIONS; j++) {
			struct build_id id = {versions[j], i % 2 ? j % 3 : 0, i % 2 && j % 3 == 2};
			const char *version = mpk_build_version(&arena, &id);
			int order =
				bounds.highest ? mpk_version_compare(version, bounds.highest) : -1;
			bool within =
				order <= 0 && (!bounds.lowest ||
			                       mpk_version_compare(version, bounds.lowest) >= 0);

			// The specification excludes the highest version, and mmpack includes it.
			if (within != spec_matches_by_value(spec, versions[j]) ||
			    (!order && !exact))
				fail_msg("%s became %s to %s, which is wrong for %s", spec->text,
				         bounds.lowest, bounds.highest, version);
		}
	}
}

static void common_versions_read_well(void **state)
{
	static const char *const rows[][3] = {
		{"1.2.3", "1.2.3", "1.2.3"},           {"1.0-r2", "1.0", "1.0-r2"},
		{"1.2_rc1", "1.2rc1", "1.1~1.2rc1"},   {"2.0_beta3", "2.0beta3", "2.-~2.0beta3"},
		{"1.0_p1", "1.0+1p1", "1.0-sp1"},      {"1.0.2k", "1.0.2+3k", "1.0.2-v.k"},
		{"22.04", "22.04", "22.04"},           {"2-scm", "2post.scm", "2scm"},
		{"1.0-try2", "1.0+2try2", "1.0-try2"}, {"scm", "1!scm", "scm"},
	};
	autoarena struct arena arena = {0};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_string_equal(conda_version(&arena, parse(&arena, rows[i][0])), rows[i][1]);
		assert_string_equal(mpk_version(&arena, parse(&arena, rows[i][0])), rows[i][2]);
	}
}

static void a_compatible_release_keeps_all_but_the_last_number(void **state)
{
	(void)state;
	assert_true(conda_meets("a ~=1.2.3", &(struct package_label){"1.2.10", "0"}));
	assert_false(conda_meets("a ~=1.2.3", &(struct package_label){"1.2.2", "0"}));
	assert_false(conda_meets("a ~=1.2.3", &(struct package_label){"1.20", "0"}));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(conda_keeps_order),
		cmocka_unit_test(mpk_keeps_order),
		cmocka_unit_test(mpk_bounds_take_what_the_spec_takes),
		cmocka_unit_test(common_versions_read_well),
		cmocka_unit_test(a_compatible_release_keeps_all_but_the_last_number),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
