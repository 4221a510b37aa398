// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about the variables that describe a package.
#include "check/locate.h"

#include "util/str.h"
#include "util/text.h"

enum {
	SLOT,
	MISSING,
	SUMMARY,
	HOMEPAGE,
	PLATFORM,
	LICENCE,
	RESTRICTION
};
enum {
	SUMMARY_LENGTH = 100
};

static const struct rule rules[] = {
	[SLOT] = {"bad-slot", SEVERITY_ERROR, "SLOT is missing or malformed",
                  "Every recipe needs a slot: letters, digits and `+_.-`. Write `SLOT=\"0\"` "
                  "unless the tree keeps several series of the package."},
	[MISSING] = {"missing-variable", SEVERITY_WARNING,
                     "SUMMARY, LICENCES, PLATFORMS or HOMEPAGE is missing",
                     "Packages and their indexes show these. Set the variable. `PLATFORMS` may be "
                     "set to nothing, and so may `LICENCES` and `HOMEPAGE` in a recipe that "
                     "downloads nothing."},
	[SUMMARY] = {"bad-summary", SEVERITY_STYLE, "SUMMARY is too long, or only repeats the name",
                     "It is shown as one line of a list. Say in at most 100 characters what the "
                     "package is, and put the rest in `DESCRIPTION`."},
	[HOMEPAGE] = {"bad-homepage", SEVERITY_WARNING,
                      "HOMEPAGE holds something that is not a URL",
                      "Each word must be a whole address such as `https://example.org/`."},
	[PLATFORM] = {"bad-platform", SEVERITY_WARNING, "A malformed or unknown platform",
                      "`PLATFORMS` holds words such as `amd64`, `~amd64`, `-x86` and `-*`, with "
                      "white space between them. Where a tree has `metadata/arch.conf`, they must "
                      "be listed there.",
                      .needs_masters = true},
	[LICENCE] =
		{"unknown-licence", SEVERITY_WARNING, "A licence that no tree has the text of",
                 "Each name in `LICENCES` must be a file in `licences/`. Correct the name, or add "
                 "the text. The rule is off if no tree has that folder, or a master is missing.",
                 .needs_masters = true},
	[RESTRICTION] = {"unknown-restriction", SEVERITY_WARNING,
                         "RESTRICT has a word that means nothing",
                         "It takes `test`, `strip`, `fetch`, `mirror` and `userpriv`."},
};

static bool any_sets(sources files, const char *variable)
{
	vec_each (file, &files)
		vec_each (assignment, &(*file)->script.assignments)
			if (streq(assignment->name, variable))
				return true;
	return false;
}

static void check_present(struct check *check, const struct recipe *recipe, const char *variable,
                          bool may_be_empty, const char *advice)
{
	if (*recipe_variable(recipe, variable) ||
	    any_sets(check_displaced(check, recipe), variable) ||
	    (may_be_empty && any_sets(check_sources_of(check, recipe), variable)))
		return;

	struct spot spot = locate_value(check, recipe, variable, NULL);
	check_report(check, &rules[MISSING], spot, "'%s' is %s; %s", variable,
	             spot.offset == WHOLE_FILE ? "not set" : "empty", advice);
}

static void check_slot(struct check *check, const struct recipe *recipe)
{
	const char *slot = recipe_variable(recipe, "SLOT");
	if (!slot_name_is_valid(slot))
		check_report(check, &rules[SLOT], locate_value(check, recipe, "SLOT", NULL),
		             "'SLOT' is %s; write SLOT=\"0\"",
		             *slot ? "not made of letters, digits and +_.-" : "not set");
}

static void check_summary(struct check *check, const struct recipe *recipe)
{
	const char *summary = recipe_variable(recipe, "SUMMARY");
	size_t characters = utf8_count(summary, strlen(summary));
	if (characters > SUMMARY_LENGTH)
		check_report(check, &rules[SUMMARY], locate_value(check, recipe, "SUMMARY", NULL),
		             "SUMMARY has %zu characters; keep it to %d, and put the rest in "
		             "DESCRIPTION",
		             characters, SUMMARY_LENGTH);
	else if (strcasecmp(summary, recipe->file->name) == 0)
		check_report(check, &rules[SUMMARY], locate_value(check, recipe, "SUMMARY", NULL),
		             "SUMMARY only repeats the name; say what the package is");
}

typedef void word_check(struct check *check, const struct recipe *recipe, const char *word);

static void check_words(struct check *check, const struct recipe *recipe, const char *variable,
                        const struct rule *rule, word_check *check_word)
{
	struct node *root;
	autoerror struct error *error = expression_parse(
		check->arena, GRAMMAR_WORDS, recipe_variable(recipe, variable), &root, NULL);
	if (error) {
		check_report_error(check, rule, locate_value(check, recipe, variable, NULL), error);
		return;
	}
	nodes all = expression_nodes(check->arena, root);
	vec_each (node, &all)
		if ((*node)->kind == NODE_LEAF || (*node)->kind == NODE_LABEL)
			check_word(check, recipe, (*node)->token);
}

static void check_homepage(struct check *check, const struct recipe *recipe, const char *word)
{
	const char *host = skip_prefix(word + strspn(word, LETTERS "+"), "://");
	if (!host || word[0] == ':' || strchr("/", *host))
		check_report(check, &rules[HOMEPAGE], locate_value(check, recipe, "HOMEPAGE", word),
		             "'%s' is not a URL; write it as https://host/path", word);
}

static void check_platform(struct check *check, const struct recipe *recipe, const char *word)
{
	const struct map *known = check_names(check, "metadata/arch.conf");
	const char *name = word + (*word == '~' || *word == '-');
	if (streq(word, "-*"))
		return;
	if (!repository_name_is_valid(name))
		check_report(check, &rules[PLATFORM],
		             locate_value(check, recipe, "PLATFORMS", word),
		             "'%s' is not a platform; write words such as ~amd64, with spaces "
		             "between them",
		             word);
	else if (map_size(known) && !map_has(known, name))
		check_report(check, &rules[PLATFORM],
		             locate_value(check, recipe, "PLATFORMS", word),
		             "'%s' is not in metadata/arch.conf; %s", name,
		             check_suggest(check, name, known, "add it there"));
}

static void check_restriction(struct check *check, const struct recipe *recipe, const char *word)
{
	if (!has_word("test strip fetch mirror userpriv", word))
		check_report(check, &rules[RESTRICTION],
		             locate_value(check, recipe, "RESTRICT", word),
		             "'%s' restricts nothing; RESTRICT takes test, strip, fetch, mirror "
		             "and userpriv",
		             word);
}

static void check_licences(struct check *check, const struct recipe *recipe)
{
	const struct map *known = check_names(check, "licences/");
	nodes all = expression_nodes(check->arena, recipe->licences);
	vec_each (node, &all)
		if ((*node)->kind == NODE_LEAF && map_size(known) && !map_has(known, (*node)->name))
			check_report(check, &rules[LICENCE],
			             locate_node(check, recipe, "LICENCES", *node),
			             "'%s' is not in licences/; %s", (*node)->name,
			             check_suggest(check, (*node)->name, known,
			                           "correct the name, or add its text there"));
}

static void check_metadata(struct check *check, const struct recipe *recipe)
{
	bool has_no_upstream = !recipe->downloads->children.n;
	check_slot(check, recipe);
	check_present(check, recipe, "SUMMARY", false, "say in one line what the package is");
	if (!streq(recipe->file->category, "virtual")) {
		check_present(check, recipe, "LICENCES", has_no_upstream,
		              "name the licences of the sources");
		if (!check_has_stand_in(check, recipe))
			check_present(check, recipe, "HOMEPAGE", has_no_upstream,
			              "give the address of the project");
	}
	check_present(check, recipe, "PLATFORMS", true,
	              "list where it builds, as in PLATFORMS=\"~amd64\"");
	check_summary(check, recipe);
	check_words(check, recipe, "HOMEPAGE", &rules[HOMEPAGE], check_homepage);
	check_words(check, recipe, "PLATFORMS", &rules[PLATFORM], check_platform);
	check_words(check, recipe, "RESTRICT", &rules[RESTRICTION], check_restriction);
	check_licences(check, recipe);
}

const struct rule_family family_metadata = {"Metadata", rules, ARRAY_SIZE(rules),
                                            .check_recipe = check_metadata};
