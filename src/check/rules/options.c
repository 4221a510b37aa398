// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about options: used and declared must agree, and their rules must leave a choice.
#include "check/call.h"
#include "check/locate.h"

#include "recipe/constraints.h"
#include "syntax/helper.h"
#include "syntax/option.h"
#include "util/str.h"

enum {
	UNDECLARED,
	UNUSED,
	UNDESCRIBED,
	UNSATISFIABLE
};

static const struct rule rules[] = {
	[UNDECLARED] = {"undeclared-option", SEVERITY_ERROR,
                        "An option is used, but is not in MYOPTIONS",
                        "Asking about such an option stops the build, and a condition on it can "
                        "never be met. Add it to `MYOPTIONS`, or correct the name."},
	[UNUSED] = {"unused-option", SEVERITY_WARNING, "An option is declared, and nothing uses it",
                    "Choosing it changes nothing. Use it, or remove it. Options in groups are not "
                    "looked at, since a build tool may read a group's variable."},
	[UNDESCRIBED] = {"undescribed-option", SEVERITY_STYLE, "An option has no description",
                         "Add `[[ description = [ ... ] ]]`, or a line `name - description` in "
                         "`metadata/options/descriptions/options.conf` (for a group, "
                         "`GROUP.conf`). The rule is off while a master is missing.",
                         .needs_masters = true},
	[UNSATISFIABLE] = {"unsatisfiable-options", SEVERITY_ERROR,
                           "No choice of options meets the recipe's rules",
                           "The `requires` and `number-selected` annotations contradict each "
                           "other, so the package can never be built. Loosen one."},
};

#define NAME_CHARACTERS LETTERS DIGITS "-+_@"

static bool declares_below(const struct node *group, const char *option)
{
	vec_each (child, &group->children)
		if ((*child)->kind == NODE_LEAF ? streq((*child)->name, option)
		                                : declares_below(*child, option))
			return true;
	return false;
}

static bool declares(const struct recipe *recipe, const char *option)
{
	return starts_with(option, "build_options:") || declares_below(recipe->options, option);
}

static void report_undeclared(struct check *check, struct spot spot, const char *option)
{
	vec_each (user, &spot.source->users)
		if (check_has_stand_in(check, *user))
			return;
	check_report(check, &rules[UNDECLARED], spot,
	             "the option '%s' is not in MYOPTIONS; declare it, or correct the name",
	             option);
}

static bool follows_own_option(const struct option_need *need)
{
	return need->if_mine_on != need->if_mine_off;
}

static void check_node(struct check *check, const struct recipe *recipe, const char *variable,
                       const struct node *node)
{
	if (node->kind == NODE_CONDITION && !declares(recipe, node->name))
		report_undeclared(check, locate_node(check, recipe, variable, node), node->name);
	if (!node->spec)
		return;
	vec_each (need, &node->spec->needs)
		if (follows_own_option(need) && !option_is_pattern(need->name) &&
		    !declares(recipe, need->name))
			report_undeclared(check, locate_node(check, recipe, variable, node),
			                  need->name);
}

static void check_requires(struct check *check, const struct recipe *recipe,
                           const struct node *node)
{
	vec_each (annotation, &node->annotations) {
		if (!has_word("requires *requires", annotation->key))
			continue;
		required_options list = requires_parse(check->arena, annotation->value);
		vec_each (required, &list)
			if (!declares(recipe, required->name))
				report_undeclared(check,
				                  locate_annotation(check, recipe, "MYOPTIONS",
				                                    node, annotation->key),
				                  required->name);
	}
}

// Only where it is first listed is an option said to lack a description.
static bool is_described(struct check *check, const nodes *options, const struct node *option)
{
	// These say where the package runs, and the profile sets them.
	if (option->group && has_word("platform libc targets hosts", option->group))
		return true;
	vec_each (other, options)
		if ((*other)->kind == NODE_LEAF && streq((*other)->name, option->name) &&
		    ((*other)->offset < option->offset || node_annotation(*other, "description")))
			return true;
	const char *path = arena_printf(check->arena, "metadata/options/descriptions/%s.conf",
	                                option->group ? option->group : "options");
	return map_has(check_names(check, path), option->token + option->negated);
}

static void check_declarations(struct check *check, const struct recipe *recipe,
                               const nodes *options)
{
	vec_each (each, options) {
		const struct node *node = *each;
		check_requires(check, recipe, node);
		if (node->kind == NODE_LEAF && !check_lacks_masters(check) &&
		    !is_described(check, options, node))
			check_report(check, &rules[UNDESCRIBED],
			             locate_node(check, recipe, "MYOPTIONS", node),
			             "the option '%s' has no description; add [[ description = [ "
			             "... ] ]]",
			             node->name);
	}
	autoerror struct error *error = choices_satisfiable(recipe);
	if (error)
		check_report_error(check, &rules[UNSATISFIABLE],
		                   locate_value(check, recipe, "MYOPTIONS", NULL), error);
}

static void check_recipe_options(struct check *check, const struct recipe *recipe)
{
	autoarena struct arena scratch = {0};
	variable_trees list = recipe_trees(&scratch, recipe);
	vec_each (tree, &list) {
		vec_each (node, &tree->nodes)
			check_node(check, recipe, tree->variable, *node);
		if (streq(tree->variable, "MYOPTIONS") && tree->nodes.n)
			check_declarations(check, recipe, &tree->nodes);
	}
}

// A file that several versions share may ask about what only some of them declare.
static void check_question(struct check *check, struct source *source, size_t offset,
                           const char *option)
{
	option += *option == '!';
	if (!option_name_is_valid(option))
		return;
	vec_each (user, &source->users)
		if (declares((*user), option))
			return;
	report_undeclared(check, (struct spot){source, offset}, option);
}

// Each element is "option [arguments]"; in the early form each word is an option.
static void check_parameter(struct check *check, struct source *source,
                            const struct script_assignment *assignment)
{
	bool is_array =
		memmem(source->text + assignment->offset, strlen(assignment->name) + 3, "=(", 2);
	vec_each (value, &assignment->values) {
		strv words = strv_words(check->arena, value->value);
		for (size_t i = 0; i < words.n && (!i || !is_array); i++)
			check_question(check, source, value->offset, words.v[i]);
	}
}

static void check_questions(struct check *check, struct source *source)
{
	bool shared = !source_is_local(source);
	vec_each (command, &source->script.commands) {
		struct call call = call_of(*command);
		// A shared exlib may serve recipes of other trees, so only what it always asks
		// counts.
		if (shared &&
		    ((*command)->conditional || !source_phases(source, (*command)->function)))
			continue;
		const struct helper *helper = helper_find(call.name);
		if (call.arguments.n && helper && helper->takes_option)
			check_question(check, source, call.arguments.v->offset,
			               call.arguments.v->value);
	}
	vec_each (assignment, &source->script.assignments)
		if (!shared && starts_with(assignment->name, "DEFAULT_SRC_CONFIGURE_OPTION"))
			check_parameter(check, source, assignment);
}

static void note_metadata_uses(struct arena *arena, const struct recipe *recipe, struct map *used)
{
	variable_trees list = recipe_trees(arena, recipe);
	vec_each (tree, &list)
		vec_each (node, &tree->nodes) {
			if ((*node)->kind == NODE_CONDITION)
				map_put(arena, used, (*node)->name, NULL);
			if ((*node)->spec)
				vec_each (need, &(*node)->spec->needs)
					if (follows_own_option(need))
						map_put(arena, used, need->name, NULL);
		}
}

static bool is_in_metadata(const struct source *source, const struct script_word *word)
{
	vec_each (assignment, &source->script.assignments)
		if (assignment->offset <= word->offset && word->offset < assignment->end)
			return has_word("MYOPTIONS SUMMARY DESCRIPTION DEPENDENCIES HOMEPAGE "
			                "DOWNLOADS SRC_URI LICENCES",
			                assignment->name);
	return false;
}

// In any case: an exlib may take GMOCK to mean the option gmock.
static bool mentions(const char *text, const char *option)
{
	size_t length = strlen(option);
	for (const char *at = text; (at = strcasestr(at, option)); at++)
		if ((at == text || !strchr(NAME_CHARACTERS "/", at[-1])) &&
		    (!at[length] || !strchr(NAME_CHARACTERS "/", at[length])))
			return true;
	return false;
}

// Errs towards yes: the name may reach a question through a loop, an array or an exlib's parameter.
static bool may_use(const struct source *source, const char *option)
{
	vec_each (expansion, &source->script.expansions)
		if (expansion->function && has_word("OPTIONS MYOPTIONS", expansion->name))
			return true;
	vec_each (word, &source->script.words)
		if (mentions(word->value, option) && !is_in_metadata(source, word))
			return true;
	return false;
}

static void check_unused(struct check *check, struct source *source)
{
	autoarena struct arena scratch = {0};
	struct map seen = {0};
	vec_each (user, &source->users)
		note_metadata_uses(&scratch, *user, &seen);
	vec_each (user, &source->users) {
		nodes options = expression_nodes(&scratch, (*user)->options);
		vec_each (each, &options) {
			const struct node *node = *each;
			if (node->kind != NODE_LEAF || node->group || map_has(&seen, node->name) ||
			    locate_definer(check, *user, node) != source)
				continue;
			map_put(&scratch, &seen, node->name, node);
			if (!check_around(check, source, may_use, node->name))
				check_report(check, &rules[UNUSED],
				             locate_node(check, *user, "MYOPTIONS", node),
				             "nothing uses the option '%s'; use it, or remove it",
				             node->name);
		}
	}
}

static void check_source_options(struct check *check, struct source *source)
{
	if (!source->users.n || !check_knows_users(check, source))
		return;
	check_questions(check, source);
	if (strstr(source->text, "MYOPTIONS"))
		check_unused(check, source);
}

const struct rule_family family_options = {"Options", rules, ARRAY_SIZE(rules),
                                           .check_source = check_source_options,
                                           .check_recipe = check_recipe_options};
