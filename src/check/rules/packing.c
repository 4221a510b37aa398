// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about what mpk, conda or egg cannot express.
#include "check/locate.h"

#include "package/names.h"
#include "package/relations.h"
#include "util/str.h"

enum {
	IDENTITY,
	DEPENDENCY
};

static const struct rule rules[] = {
	[IDENTITY] = {"unpackable-name", SEVERITY_WARNING,
                      "A format cannot express a package's name or version",
                      "A name that a format cannot hold fails the build, and such a version sorts "
                      "differently there. Choose a name under `names:` in `exbuild.yaml`, or a "
                      "plainer version."},
	[DEPENDENCY] = {"unpackable-dependency", SEVERITY_STYLE,
                        "A format cannot express a run-time dependency",
                        "Its installer would get a looser dependency. If a bound or a blocker "
                        "would be lost altogether, the build fails with the finding "
                        "`dropped-relation`. Write a plain name with a plain range, or map it "
                        "under `names:` in `exbuild.yaml`. Eggs can hold neither lower bounds nor "
                        "blockers. This rule does not report that, but a build may."},
};

static bool has_upper_bound(const struct spec *spec)
{
	vec_each (range, &spec->ranges)
		if (range->op != RANGE_GREATER && range->op != RANGE_GREATER_EQUAL)
			return true;
	return false;
}

// Eggs have neither lower bounds nor blockers, and no recipe should do without them for that.
static strv losses_of(struct check *check, const struct node *node)
{
	strv all = dependency_losses(check->arena, check->workspace, node), losses = {0};
	bool ordinary = node->spec && (node->spec->blocker || !has_upper_bound(node->spec));
	vec_each (loss, &all)
		if (!ordinary || !starts_with(*loss, "egg "))
			vec_push(check->arena, &losses, *loss);
	return losses;
}

static void check_group(struct check *check, const struct recipe *recipe, const struct node *group)
{
	vec_each (each, &group->children) {
		const struct node *node = *each;
		if (node->kind != NODE_LEAF && node->kind != NODE_ANY) {
			check_group(check, recipe, node);
			continue;
		}
		strv losses = losses_of(check, node);
		if (losses.n)
			check_report(check, &rules[DEPENDENCY],
			             locate_node(check, recipe, "DEPENDENCIES", node),
			             "%s; simplify it, or map it under names: in exbuild.yaml",
			             strv_join(check->arena, &losses, "; "));
	}
}

static void check_packing(struct check *check, const struct recipe *recipe)
{
	strv losses = identity_losses(check->arena, check->workspace, recipe->file);
	vec_each (loss, &losses)
		check_report(check, &rules[IDENTITY],
		             (struct spot){check_recipe_source(check, recipe), WHOLE_FILE}, "%s",
		             *loss);
	check_group(check, recipe, recipe->dependencies);
}

const struct rule_family family_packing = {"Packing", rules, ARRAY_SIZE(rules),
                                           .check_recipe = check_packing};
