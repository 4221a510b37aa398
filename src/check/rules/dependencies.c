// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about dependencies that nothing can meet, or that leave open what meets them.
#include "check/locate.h"

#include "recipe/choices.h"
#include "syntax/option.h"
#include "util/path.h"
#include "util/str.h"

enum {
	UNMATCHED,
	UNKNOWN,
	OPTION,
	SLOTLESS
};

static const struct rule rules[] = {
	[UNMATCHED] = {"unmatched-dependency", SEVERITY_WARNING,
                       "No version of a package meets a dependency",
                       "The trees have the package, but not in that version or slot. Add the "
                       "version, loosen the dependency, or list the host's under `provided:` in "
                       "`exbuild.yaml`. In `|| ( )`, one alternative that can be met is enough. "
                       "The rule is off while a master is missing.",
                       .needs_masters = true},
	[UNKNOWN] =
		{"unknown-package", SEVERITY_STYLE, "A dependency is in none of the trees",
                 "exbuild takes it to come from the host. The message names a package of nearly "
                 "that name, or of that name in another category. Correct the name, give its tree "
                 "with `--repo`, or list it under `provided:` in `exbuild.yaml`. Blockers, "
                 "suggestions "
                 "and recommendations are not looked at. Nor are the packages that a build would "
                 "take from channels or, with `--portable`, those that `packages.conf` knows. The "
                 "rule is off while a master is missing.",
                 .needs_masters = true},
	[OPTION] = {"unknown-dependency-option", SEVERITY_WARNING,
                    "A dependency names an option that the package does not have",
                    "No version that meets the dependency has it in `MYOPTIONS`. Correct the name, "
                    "or say what to assume of a version without it: `[name(+)]` or `[name(-)]`. "
                    "The rule is off while a master is missing.",
                    .needs_masters = true},
	[SLOTLESS] =
		{"missing-slot", SEVERITY_STYLE,
                 "A dependency names no slot, and versions in several slots meet it",
                 "Which one is taken changes as the tree grows. Write `:2` for one slot, `:=` to "
                 "pin the package to the one that it is built with, or `:*` if any will do."},
};

enum verdict {
	MET,
	NO_VERSION,
	NO_PACKAGE
};

struct survey {
	struct check *check;
	struct map versions;  // cat/pkg -> its recipe_files in all trees
	struct map namesakes; // pkg -> a strv of each cat/pkg; filled when it is first needed
	recipe_files slotted; // those whose slot or options decide
	bool slots_loaded;
};

static struct error *versions_of(struct survey *survey, const char *name, recipe_files **files)
{
	struct check *check = survey->check;
	if ((*files = map_get(&survey->versions, name)))
		return NULL;
	*files = arena_new(check->arena, recipe_files);
	map_put(check->arena, &survey->versions, name, *files);
	struct package_folder *package;
	TRY(check_package(check, name, &package));
	vec_each (file, &package->versions)
		vec_push(check->arena, *files, *file);
	for (size_t i = 1; i < check->workspace->trees.n; i++)
		TRY(tree_package(check->arena, check->workspace->trees.v[i], name, *files));
	return NULL;
}

// Paludis makes up user/NAME and group/NAME from these files.
static bool is_account(struct check *check, const struct spec *spec)
{
	if (!streq(spec->category, "user") && !streq(spec->category, "group"))
		return false;
	return map_has(check_names(check, arena_printf(check->arena, "metadata/accounts/%ss/",
	                                               spec->category)),
	               arena_printf(check->arena, "%s.conf", spec->name));
}

static struct error *judge_spec(struct survey *survey, const struct spec *spec,
                                enum verdict *verdict)
{
	struct check *check = survey->check;
	recipe_files *files;
	*verdict = MET;
	if (config_provides(check->workspace->config, spec) || is_account(check, spec))
		return NULL;
	TRY(versions_of(survey, spec->package, &files));
	if (!files->n && check->workspace->portable &&
	    package_facts(&check->workspace->facts, spec->package).listed)
		return NULL;
	// Only a build asks the channels what they have.
	if (!files->n && !config_provisions(check->workspace->config, spec->package).n &&
	    workspace_channel_name(check->arena, check->workspace, spec))
		return NULL;
	vec_each (file, files) {
		const struct recipe *recipe;
		if (!spec_matches_version(spec, (*file)->version))
			continue;
		if (!spec->slot)
			return NULL;
		if (!survey->slots_loaded) {
			vec_push(check->arena, &survey->slotted, *file);
			continue;
		}
		TRY(loader_load_one(check->loader, *file, &recipe));
		if (recipe->error || streq(recipe->slot, spec->slot))
			return NULL;
	}
	*verdict = files->n || config_provisions(check->workspace->config, spec->package).n
	                   ? NO_VERSION
	                   : NO_PACKAGE;
	return NULL;
}

// Case, a letter left out or added, or two swapped. With a letter changed, as in libvpx and libfpx,
// it is more likely another package.
static bool is_slip(const char *a, const char *b)
{
	while (*a && strncasecmp(a, b, 1) == 0)
		a++, b++;
	if (!*a || !*b)
		return !*a && !*b;
	return streq(a + 1, b) || streq(a, b + 1) ||
	       (a[0] == b[1] && a[1] == b[0] && streq(a + 2, b + 2));
}

static struct error *list_namesakes(struct survey *survey)
{
	struct arena *arena = survey->check->arena;
	strv packages = {0};

	vec_each (tree, &survey->check->workspace->trees)
		TRY(tree_packages(arena, *tree, &packages));
	vec_each (package, &packages) {
		const char *name = path_base(*package);
		if (!map_has(&survey->namesakes, name))
			map_put(arena, &survey->namesakes, name, arena_new(arena, strv));
		strv_add_once(arena, map_get(&survey->namesakes, name), *package);
	}
	return NULL;
}

// Accounts and a language's modules take the names of other things, such as the library they wrap.
static bool may_be_meant(struct arena *arena, const struct recipe *recipe, const char *package)
{
	const char *category = path_folder(arena, package),
		   *language = skip_prefix(category, "dev-");
	if (language && has_word("haskell lua ocaml pecl perl php python ruby", language))
		return streq(category, recipe->file->category) ||
		       strstr(recipe_variable(recipe, "DEPENDENCIES"), language);
	return !has_word("user group", category);
}

static struct error *find_namesakes(struct survey *survey, const struct recipe *recipe,
                                    const struct spec *spec, strv *found)
{
	struct arena *arena = survey->check->arena;
	if (!map_size(&survey->namesakes))
		TRY(list_namesakes(survey));
	const strv *packages = map_get(&survey->namesakes, spec->name);
	struct package_facts facts = package_facts(&survey->check->workspace->facts, spec->package);
	// A name that exbuild knows on hosts is right as it is.
	if (!packages || facts.listed || has_word("user group", spec->category))
		return NULL;
	vec_each (package, packages) {
		recipe_files *files;
		TRY(versions_of(survey, *package, &files));
		if (files->n && !streq(*package, recipe->file->package) &&
		    may_be_meant(arena, recipe, *package))
			vec_push(arena, found, *package);
	}
	return NULL;
}

static const char *advise_name(struct survey *survey, const struct spec *spec,
                               const strv *namesakes)
{
	struct check *check = survey->check;
	if (namesakes->n)
		return arena_printf(check->arena, "did you mean %s?",
		                    strv_join(check->arena, namesakes, " or "));

	const char *folder = arena_printf(check->arena, "packages/%s/", spec->category);
	map_each (name, check_names(check, folder))
		if (is_slip(spec->name, name->key))
			return arena_printf(check->arena, "did you mean %s?", name->key);
	return "correct the name, or list it under provided: in exbuild.yaml";
}

struct fault {
	const struct node *node;
	enum verdict verdict;
};

typedef VEC(struct fault) faults;

static struct error *judge(struct survey *survey, const struct node *node, faults *found)
{
	if (node->spec && !node->spec->blocker && !(node->labels & LABELS_OPTIONAL)) {
		enum verdict verdict;
		TRY(judge_spec(survey, node->spec, &verdict));
		if (verdict != MET)
			vec_push(survey->check->arena, found, (struct fault){node, verdict});
	}
	size_t first = found->n;
	vec_each (child, &node->children) {
		size_t before = found->n;
		TRY(judge(survey, *child, found));
		if (node->kind == NODE_ANY && (*child)->kind != NODE_LABEL && found->n == before) {
			found->n = first;
			break;
		}
	}
	return NULL;
}

static struct error *report(struct survey *survey, const struct recipe *recipe,
                            const struct fault *fault)
{
	struct check *check = survey->check;
	const struct spec *spec = fault->node->spec;
	struct spot spot = locate_node(check, recipe, "DEPENDENCIES", fault->node);
	strv namesakes = {0};

	if (fault->verdict == NO_VERSION) {
		check_report(check, &rules[UNMATCHED], spot,
		             "no version meets '%s'; add one, or loosen the dependency",
		             spec->text);
	} else if (check_applies(check, &rules[UNKNOWN], spot)) {
		TRY(find_namesakes(survey, recipe, spec, &namesakes));
		check_report(check, &rules[UNKNOWN], spot, "no tree has '%s'; %s", spec->package,
		             advise_name(survey, spec, &namesakes));
	}
	return NULL;
}

static void check_slot(struct check *check, const struct recipe *recipe, const struct node *node,
                       const recipes *meeting)
{
	strv slots = {0};
	vec_each (each, meeting)
		if (!(*each)->error)
			strv_add_once(check->arena, &slots, (*each)->slot);
	if (slots.n > 1 && !node->spec->slot_operator && !(node->labels & LABELS_OPTIONAL))
		check_report(check, &rules[SLOTLESS],
		             locate_node(check, recipe, "DEPENDENCIES", node),
		             "'%s' is in the slots %s; name one, or write := or :*",
		             node->spec->package, strv_join(check->arena, &slots, ", "));
}

static void check_options(struct check *check, const struct recipe *recipe, const struct node *node,
                          const recipes *meeting)
{
	struct map offered = {0};
	if (!node->spec->needs.n || !meeting->n || check_lacks_masters(check))
		return;
	vec_each (each, meeting) {
		if ((*each)->error || check_displaced(check, *each).n)
			return;
		strv names = choices_offered(check->arena, *each);
		vec_each (name, &names)
			map_put(check->arena, &offered, *name, *name);
	}
	vec_each (need, &node->spec->needs) {
		if (need->fallback != OPTION_DEFAULT_NONE || option_is_pattern(need->name) ||
		    starts_with(need->name, "build_options:") || map_has(&offered, need->name))
			continue;
		const char *advice = check_suggest(check, need->name, &offered,
		                                   "correct the name, or add (+) or (-) to it");
		map_each (option, &offered)
			if (strchr(option->key, ':') &&
			    streq(strchr(option->key, ':') + 1, need->name))
				advice =
					arena_printf(check->arena, "did you mean %s?", option->key);
		check_report(
			check, &rules[OPTION], locate_node(check, recipe, "DEPENDENCIES", node),
			"'%s' is not an option of %s; %s", need->name, node->spec->package, advice);
	}
}

// Holds a spec against the versions that meet it.
static struct error *compare(struct survey *survey, const struct recipe *recipe,
                             const struct node *node)
{
	struct check *check = survey->check;
	const struct spec *spec = node->spec;
	recipe_files *files;
	recipes meeting = {0};

	TRY(versions_of(survey, spec->package, &files));
	if ((!spec->needs.n && (files->n < 2 || spec->slot || spec->slot_operator)) ||
	    config_provides(check->workspace->config, spec))
		return NULL;
	vec_each (file, files) {
		const struct recipe *version;
		if (!spec_matches_version(spec, (*file)->version))
			continue;
		if (!survey->slots_loaded) {
			vec_push(check->arena, &survey->slotted, *file);
			continue;
		}
		TRY(loader_load_one(check->loader, *file, &version));
		if (version->error || !spec->slot || streq(version->slot, spec->slot))
			vec_push(check->arena, &meeting, version);
	}
	check_slot(check, recipe, node, &meeting);
	check_options(check, recipe, node, &meeting);
	return NULL;
}

static struct error *judge_recipe(struct survey *survey, const struct recipe *recipe)
{
	autoarena struct arena scratch = {0};
	nodes all = expression_nodes(&scratch, recipe->dependencies);
	faults found = {0};

	vec_each (node, &all)
		if ((*node)->spec && !(*node)->spec->blocker)
			TRY(compare(survey, recipe, *node));
	if (!check_lacks_masters(survey->check))
		TRY(judge(survey, recipe->dependencies, &found));
	if (survey->slots_loaded)
		vec_each (fault, &found)
			TRY(report(survey, recipe, fault));
	return NULL;
}

static struct error *judge_all(struct survey *survey)
{
	vec_each (recipe, &survey->check->recipes)
		if (!(*recipe)->error)
			TRY(judge_recipe(survey, *recipe));
	return NULL;
}

static struct error *check_dependencies(struct check *check)
{
	struct survey survey = {.check = check};
	recipes loaded = {0};
	// The first round only learns whose slots matter, so that those are sourced side by side.
	TRY(judge_all(&survey));
	TRY(loader_load(check->loader, &survey.slotted, &loaded));
	survey.slots_loaded = true;
	return judge_all(&survey);
}

const struct rule_family family_dependencies = {"Dependencies", rules, ARRAY_SIZE(rules),
                                                .check_tree = check_dependencies};
