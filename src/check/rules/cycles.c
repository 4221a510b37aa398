// SPDX-License-Identifier: GPL-2.0-or-later
// The rule against packages that need each other to be built. The planner finds them.
#include "check/locate.h"

#include "plan/plan.h"
#include "repo/masks.h"
#include "util/log.h"
#include "util/str.h"

static const struct rule rules[] = {
	{"dependency-cycle", SEVERITY_WARNING, "Packages need each other to be built",
         "No order of building works, so `--plan` and a build refuse these packages. Move one "
         "dependency to `post:`, or list one package under `provided:` in `exbuild.yaml`. "
         "The rule uses the same masks, options and tests as `--plan`, and passes over a recipe "
         "that cannot be planned for another reason. If several cycles run through the same "
         "packages, it reports one at a time.",
         false},
};

// At the first of its recipes that is being checked, if any is.
static void report_cycle(struct check *check, const cycle *links)
{
	size_t first = 0;
	while (first < links->n && !check_recipe_source(check, links->v[first].recipe)->selected)
		first++;
	if (first == links->n)
		return;
	strv names = {0};
	for (size_t i = first; i <= first + links->n; i++)
		vec_push(check->arena, &names, links->v[i % links->n].recipe->file->package);
	const struct cycle_link *link = &links->v[first];
	struct spot spot = locate_node(check, link->recipe, "DEPENDENCIES", link->leaf);
	if (!source_is_local(spot.source))
		spot = (struct spot){check_recipe_source(check, link->recipe), WHOLE_FILE};
	check_report(check, &rules[0], spot,
	             "'%s' closes a cycle: %s; move one dependency to post:, or list one under "
	             "provided: in exbuild.yaml",
	             link->leaf->spec->package, strv_join(check->arena, &names, " -> "));
}

// A fault in the masks must not keep the other rules' findings from being shown.
static bool can_plan(const struct check *check)
{
	autoarena struct arena scratch = {0};
	autoerror struct error *error = masks_read(&scratch, check->workspace, &(struct masks){0});
	if (error)
		log_warning("cycles are not looked for: %s", error_text(&scratch, error));
	return !error;
}

static struct error *check_cycles(struct check *check)
{
	recipe_files targets = {0};
	cycles found;
	vec_each (recipe, &check->recipes)
		if (!(*recipe)->error)
			vec_push(check->arena, &targets, (*recipe)->file);
	if (!targets.n || !can_plan(check))
		return NULL;
	TRY(plan_find_cycles(check->arena, check->workspace, check->loader, &targets, &found));
	vec_each (links, &found)
		report_cycle(check, links);
	return NULL;
}

const struct rule_family family_cycles = {"Cycles", rules, ARRAY_SIZE(rules),
                                          .check_tree = check_cycles};
