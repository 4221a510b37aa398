// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax.h"

#include "syntax/spec.h"

static struct spec *parse(struct arena *arena, const char *text)
{
	struct spec *spec = NULL;
	assert_fine(spec_parse(arena, text, &spec));
	return spec;
}

static void assert_versions(struct arena *arena, const struct spec *spec, const char *texts,
                            bool wanted)
{
	strv list = strv_words(arena, texts);
	vec_each (text, &list) {
		struct version *version;
		assert_fine(version_parse(arena, *text, &version));
		if (spec_matches(spec, "a", "b", version, "0") != wanted)
			fail_msg("%s is wrong about %s", spec->text, *text);
	}
}

static void ranges_match(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	static const char *const cases[][3] = {
		{"a/b", "0 scm", ""},
		{"a/b[>1&<=2]", "1-r1 2", "1 2-r1"},
		{"a/b[>=1][<2]", "1 2_rc1", "1_rc1 2"},
		{"a/b[=1|=3]", "1 3-r0", "2 1-r1"},
		{"a/b[=1.2*]", "1.2 1.2.9 1.2_rc1 1.2-r1", "1.20 1.3 1"},
		{"a/b[=1_rc*]", "1_rc 1_rc7", "1 1_beta1"},
		{"a/b[~1.2-r1]", "1.2-r1 1.2-r7", "1.2 1.2_p1 1.2.0"},
		{"a/b[~1.2]", "1.2 1.2-r7", "1.2_rc1 1.2a"},
		{"a/b[~>1.2.3]", "1.2.3 1.2.99", "1.2.2 1.3"},
		{"a/b[~>1.2]", "1.2 1.9", "1.1 2"},
		{"a/b:1", "", "1"},
		{"a/b:=0", "1", ""},
		{"a/c", "", "1"},
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_versions(&arena, parse(&arena, cases[i][0]), cases[i][1], true);
		assert_versions(&arena, parse(&arena, cases[i][0]), cases[i][2], false);
	}
}

static void options_are_read(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	static const struct {
		const char *text;
		struct option_need need;
	} cases[] = {
		{"x", {"x", WANT_ON, WANT_ON, OPTION_DEFAULT_NONE}},
		{"-g:x(+)", {"g:x", WANT_OFF, WANT_OFF, OPTION_DEFAULT_ON}},
		{"g:*(-)?", {"g:*", WANT_ON, WANT_NOTHING, OPTION_DEFAULT_OFF}},
		{"-x?", {"x", WANT_OFF, WANT_NOTHING, OPTION_DEFAULT_NONE}},
		{"x!?", {"x", WANT_NOTHING, WANT_ON, OPTION_DEFAULT_NONE}},
		{"-x!?", {"x", WANT_NOTHING, WANT_OFF, OPTION_DEFAULT_NONE}},
		{"x(?)=", {"x", WANT_ON, WANT_OFF, OPTION_DEFAULT_IGNORE}},
		{"x!=", {"x", WANT_OFF, WANT_ON, OPTION_DEFAULT_NONE}},
		{"?x", {"x", WANT_NOTHING, WANT_NOTHING, OPTION_DEFAULT_NONE}},
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct spec *spec =
			parse(&arena, arena_printf(&arena, "!a/b:*[%s]", cases[i].text));
		assert_true(spec->blocker && spec->slot_operator == SLOT_ANY && spec->needs.n == 1);
		assert_string_equal(spec->needs.v->name, cases[i].need.name);
		assert_int_equal(spec->needs.v->if_mine_on, cases[i].need.if_mine_on);
		assert_int_equal(spec->needs.v->if_mine_off, cases[i].need.if_mine_off);
		assert_int_equal(spec->needs.v->fallback, cases[i].need.fallback);
	}
}

static void patterns_are_wider(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	strv texts = strv_words(&arena, "*/*[>=2] a/*[>=2] */b[>=2] b:0::tree[>=2] >=a/b-2 =b-2*");
	vec_each (text, &texts) {
		struct spec *spec;
		assert_refused(spec_parse(&arena, *text, &spec), *text, "is not a package spec");
		assert_fine(spec_parse_pattern(&arena, *text, &spec));
		assert_versions(&arena, spec, "2.1", true);
		assert_versions(&arena, spec, "1", false);
	}
}

static void errors_name_the_cause(void **state)
{
	(void)state;
	autoarena struct arena arena = {0};
	static const char *const cases[][2] = {
		{"", "no category"},
		{"a/b-1.2", "not in brackets"},
		{"a/b[x,y]", "[a][b]"},
		{"a/b[!x?]", "[-x!?]"},
		{"a/b[-x=]", "'-x' is not an option"},
		{"a/b[>1&<2|=3]", "both '&' and '|'"},
		{"a/b[>1&]", "must start with one of"},
		{"a/b[>=1*]", "only with '='"},
		{"a/b[=>1]", "must start with one of"},
		{"a/b[>=]", "a version must follow"},
		{"a/b[x]:2", "slot goes before"},
		{"a/b[x", "not closed"},
		{"a/b[]", "empty"},
		{"a/b:", "not a slot"},
		{"a/b/c", "'b/c' is not a package"},
		{"!!a/b", "one '!'"},
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct spec *spec;
		assert_refused(spec_parse(&arena, cases[i][0], &spec), cases[i][0], cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ranges_match),
		cmocka_unit_test(options_are_read),
		cmocka_unit_test(patterns_are_wider),
		cmocka_unit_test(errors_name_the_cause),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
