// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax.h"

#include "syntax/name.h"

static struct version *parse(struct arena *arena, const char *text)
{
	struct version *version = NULL;
	assert_fine(version_parse(arena, text, &version));
	return version;
}

static void versions_rise(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	// Those joined by '=' are equal.
	strv ranks = strv_words(
		&arena,
		"0 3 3.0_alpha=3.0ALPHA0 3.0_beta9 3.0_beta11 3.0_pre 3.0_rc2=3.0-rc2=3.0rc02 "
		"3.0_rc2-r1 3.0_rc2_p1 3.0_rc2-scm 3.0_rc99 3.0_rc-scm 3.0=3.000=3.0-r0=3-0=3_0-r "
		"3.0-r0.1 3.0-r1=3.0-r1.0 3.0-r1.1 3.0-r12 3.0_p 3.0_p4 3.0_p-scm 3.0-try 3.0-try3 "
		"3.0a=3.0A 3.0r-scm 3.0.0 3.0.7 3.0-scm 3.003 3.03=3.030 3.3 3.30 3-scm 4=004 "
		"18446744073709551616 18446744073709551617 scm=SCM scm-r2");
	for (size_t i = 0; i < ranks.n; i++)
		for (size_t j = 0; j < ranks.n; j++) {
			strv left = strv_split(&arena, ranks.v[i], '=');
			strv right = strv_split(&arena, ranks.v[j], '=');
			vec_each (a, &left)
				vec_each (b, &right)
					if (version_compare(parse(&arena, *a), parse(&arena, *b)) !=
					    (i > j) - (i < j))
						fail_msg("%s and %s are in the wrong order", *a,
						         *b);
		}
}

static void bad_versions_are_named(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	static const char *const texts[] = {"",    "v1",    "1.",      "1..2",      "1ab",   ".1",
	                                    "1-x", "scm.1", "1-r1_p1", "1-scm-scm", "1-r.1", "1 "};
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct version *version;
		assert_false(version_is_valid(texts[i]));
		assert_refused(version_parse(&arena, texts[i], &version), texts[i],
		               arena_printf(&arena, "'%s' is not a version", texts[i]));
	}
}

static void pieces(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	struct version *version = parse(&arena, "1.02b_rc1-r04.5");
	strv texts = {0};
	vec_each (part, &version->parts)
		vec_push(&arena, &texts, part->text);
	assert_string_equal(strv_join(&arena, &texts, " "), "1 .02 b _rc1 -r04 .5");
	assert_string_equal(version_without_revision(&arena, version), "1.02b_rc1");
	assert_string_equal(version_revision(&arena, version), "r4.5");
	assert_string_equal(version_revision(&arena, parse(&arena, "1")), "r0");
	assert_string_equal(version_bump(&arena, parse(&arena, "1.99.5_p1"))->text, "1.100");
	assert_string_equal(version_bump(&arena, parse(&arena, "9"))->text, "10");
	assert_true(version_is_scm(parse(&arena, "2-scm-r1")));
	assert_true(version_is_scm(parse(&arena, "9999")));
	assert_false(version_is_scm(parse(&arena, "1.9999")));
}

static void names_split(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	static const char *const cases[][3] = {
		{"a-1/b-1.2-r3", "a-1/b", "1.2-r3"}, {"font-100dpi-1.0", "font-100dpi", "1.0"},
		{"b-2-scm", "b", "2-scm"},           {"b-scm-1", "b-scm", "1"},
		{"b-2016-12-10", "b", "2016-12-10"},
	};
	const char *name;
	struct version *version;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(split_name_version(&arena, cases[i][0], &name, &version));
		assert_string_equal(name, cases[i][1]);
		assert_string_equal(version->text, cases[i][2]);
	}
	assert_false(split_name_version(&arena, "a-1/b", &name, &version));
	assert_false(split_name_version(&arena, "", &name, &version));
}

static struct version *random_version(struct arena *arena, unsigned *seed)
{
	static const char *const numbers[] = {"", "", ".0", ".00", ".01", ".010", ".1", "-10"};
	static const char *const suffixes[] = {"", "", "", "_rc", "_rc0", "_p", "_p1", "_alpha2"};
	static const char *const ends[] = {"", "", "-scm", "-try", "-r0", "-r1", "-r0.1", "-r1.0"};
	const char *text = "1";
	text = arena_printf(arena, "%s%s", text, random_of(seed, numbers));
	text = arena_printf(arena, "%s%s", text, random_of(seed, numbers));
	text = arena_printf(arena, "%s%s", text, random_of(seed, suffixes));
	return parse(arena, arena_printf(arena, "%s%s", text, random_of(seed, ends)));
}

static int by_version(const void *a, const void *b)
{
	return version_compare(*(struct version *const *)a, *(struct version *const *)b);
}

// The order is total if ranks can be given out that agree with it for every pair.
static void order_is_total(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	enum {
		COUNT = 500
	};
	unsigned seed = 1;
	VEC(struct version *) list = {0};
	while (list.n < COUNT)
		vec_push(&arena, &list, random_version(&arena, &seed));
	vec_sort(&list, by_version);
	size_t rank[COUNT] = {0};
	for (size_t i = 1; i < COUNT; i++)
		rank[i] = rank[i - 1] + (version_compare(list.v[i - 1], list.v[i]) != 0);
	assert_in_range(rank[COUNT - 1], COUNT / 4, COUNT - 2);
	for (size_t i = 0; i < COUNT; i++)
		for (size_t j = 0; j < COUNT; j++)
			assert_int_equal(version_compare(list.v[i], list.v[j]),
			                 (rank[i] > rank[j]) - (rank[i] < rank[j]));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(versions_rise),  cmocka_unit_test(bad_versions_are_named),
		cmocka_unit_test(pieces),         cmocka_unit_test(names_split),
		cmocka_unit_test(order_is_total),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
