// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about the tree's layout: names of files, versions, categories, exlibs.
#include "check/check.h"
#include "check/pattern.h"

#include "util/path.h"
#include "util/str.h"

#include <fnmatch.h>

enum {
	MISNAMED,
	EQUAL,
	CATEGORY,
	UNUSED_EXLIB
};

static const struct rule rules[] = {
	[MISNAMED] = {"misnamed-recipe", SEVERITY_ERROR,
                      "A recipe's file name does not match its folder",
                      "Only `packages/CAT/PKG/PKG-VERSION.exheres-0` is seen as a recipe. Rename "
                      "or move the file."},
	[EQUAL] = {"equal-versions", SEVERITY_ERROR, "Two recipes have equal versions",
                   "`1.0`, `1.00` and `1.0-r0` are one version, so it is chance which recipe is "
                   "taken. Remove one, or give it a revision."},
	[CATEGORY] = {"unknown-category", SEVERITY_WARNING, "A package's category is not listed",
                      "Paludis sees only the categories in `metadata/categories.conf`. Add it "
                      "there, or move the package. The rule is off if no tree has that file, or a "
                      "master is missing.",
                      .needs_masters = true},
	[UNUSED_EXLIB] = {"unused-exlib", SEVERITY_STYLE, "No recipe of the tree requires an exlib",
                          "Remove it, unless other trees that have this one as their master "
                          "require it. The rule is on only when the whole tree is checked."},
};

static const char *naming_fault(struct arena *arena, const char *path)
{
	strv parts = strv_split(arena, path, '/');
	if (parts.n != 4 || !streq(parts.v[0], "packages"))
		return "the recipe is not in a package's folder; move it to packages/CAT/PKG/";
	if (!ends_with(path, RECIPE_SUFFIX))
		return "the name does not end in " RECIPE_SUFFIX "; rename the file";
	if (!category_name_is_valid(parts.v[1]))
		return arena_printf(arena, "'%s' cannot be a category; rename the folder",
		                    parts.v[1]);
	if (!package_name_is_valid(parts.v[2]))
		return arena_printf(arena, "'%s' cannot be a package; rename the folder",
		                    parts.v[2]);
	const char *rest = skip_prefix(parts.v[3], arena_printf(arena, "%s-", parts.v[2]));
	if (!rest)
		return arena_printf(arena,
		                    "the name does not match its folder; rename the file to "
		                    "%s-VERSION" RECIPE_SUFFIX,
		                    parts.v[2]);
	return arena_printf(arena, "'%.*s' is not a version; write it like 1.2.3b_rc1_p2-r4",
	                    (int)(strlen(rest) - strlen(RECIPE_SUFFIX)), rest);
}

static struct spot whole_recipe(struct check *check, const struct recipe_file *file)
{
	return (struct spot){check_source(check, file->tree->root, file->path), WHOLE_FILE};
}

static struct error *check_versions(struct check *check, struct package_folder *package)
{
	const recipe_files *files = &package->versions;
	for (size_t i = 1; i < files->n; i++)
		if (version_compare(files->v[i - 1]->version, files->v[i]->version) == 0)
			check_report(check, &rules[EQUAL], whole_recipe(check, files->v[i]),
			             "this version equals '%s'; remove one, or give it a revision",
			             files->v[i - 1]->version->text);
	const struct map *known = check_names(check, "metadata/categories.conf");
	if (files->n && map_size(known) && !map_has(known, files->v[0]->category))
		check_report(check, &rules[CATEGORY], whole_recipe(check, files->v[0]),
		             "the category '%s' is not in metadata/categories.conf; %s",
		             files->v[0]->category,
		             check_suggest(check, files->v[0]->category, known, "add it there"));
	return NULL;
}

struct requirement {
	const struct source *source;
	const char *pattern;
};

typedef VEC(struct requirement) requirements;

// A require that did not run, behind a condition or in a broken recipe, counts too.
static void add_requirements(struct arena *arena, const struct source *source, requirements *list)
{
	vec_each (command, &source->script.commands) {
		if (!(*command)->words.n || !streq((*command)->words.v->value, "require"))
			continue;
		vec_each (word, &(*command)->words) {
			const char *pattern = word->expands
			                              ? patterns_of(arena, word->value, NULL).v[0]
			                              : word->value;
			// A bare variable could be any name, and so says nothing.
			if (!made_of(pattern, "*"))
				vec_push(arena, list, (struct requirement){source, pattern});
		}
	}
}

static bool is_required(struct arena *arena, const requirements *list, const struct source *exlib)
{
	// Only the recipes beside or below it can find an exlib that lies in packages/.
	const char *home = str_replace(arena, path_folder(arena, exlib->path), "/exlibs", "");
	vec_each (each, list)
		if (fnmatch(each->pattern, exlib->exlib, 0) == 0 && each->source != exlib &&
		    (each->source->exlib || !starts_with(home, "packages/") ||
		     path_inside(each->source->path, home)))
			return true;
	return false;
}

static struct error *check_layout(struct check *check)
{
	vec_each (source, &check->misnamed)
		check_report(check, &rules[MISNAMED], (struct spot){*source, WHOLE_FILE}, "%s",
		             naming_fault(check->arena, (*source)->path));
	// A tree of nothing but exlibs is there for others.
	if (!check->whole_tree || !check->recipes.n)
		return NULL;
	requirements list = {0};
	vec_each (source, &check->selected)
		add_requirements(check->arena, *source, &list);
	vec_each (source, &check->selected)
		if ((*source)->exlib && !(*source)->users.n && !(*source)->unreadable &&
		    !is_required(check->arena, &list, *source))
			check_report(check, &rules[UNUSED_EXLIB],
			             (struct spot){*source, WHOLE_FILE},
			             "no recipe of this tree requires '%s'; remove it, unless "
			             "other trees do",
			             (*source)->exlib);
	return NULL;
}

const struct rule_family family_layout = {"Layout", rules, ARRAY_SIZE(rules),
                                          .check_package = check_versions,
                                          .check_tree = check_layout};
