// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/lint.h"

#include "check/findings_cache.h"
#include "check/fix.h"
#include "zpkg/inspect.h"

static struct error *check_once(struct arena *arena, const struct workspace *workspace,
                                struct check **check)
{
	autoloader struct loader *loader = loader_new(arena, workspace);
	TRY(check_start(arena, workspace, loader, check));
	TRY(check_select(*check));
	return check_run(*check);
}

// A failure that has just happened may be the machine's, such as a time limit under load. One that
// the metadata cache gave is the recipe's.
static bool is_repeatable(const struct check *check)
{
	vec_each (recipe, &check->recipes)
		if ((*recipe)->error && (*recipe)->sourced)
			return false;
	return true;
}

static struct error *lint_tree(struct arena *arena, const struct settings *settings,
                               struct lint *lint)
{
	struct workspace *workspace;
	struct check *check;
	struct findings_cache cache = {0};
	bool plain = !settings->targets.n && !settings->all && !settings->since && !settings->fix &&
	             !settings->force;
	TRY(workspace_open(arena, settings, &workspace));
	if (plain && findings_cache_get(arena, workspace, &cache, &lint->findings))
		return NULL;
	TRY(check_once(arena, workspace, &check));
	if (settings->fix)
		TRY(check_fix(check, &lint->mended));
	if (lint->mended)
		TRY(check_once(arena, workspace, &check));
	lint->check = check;
	lint->findings = findings_of(check);
	lint->findings.sourced += cache.sourced;
	if (is_repeatable(check))
		findings_cache_put(&cache, check, &lint->findings);
	return NULL;
}

static struct error *lint_components(struct arena *arena, const struct settings *settings,
                                     struct lint *lint)
{
	struct check *check;
	TRY(check_start(arena, NULL, NULL, &check));
	vec_each (target, &settings->targets) {
		if (!zpkg_is_component(*target))
			return error_advise(error_usage("%s is not a zpkg component", *target),
			                    "check components and recipes in two runs");
		TRY(check_component(check, settings, *target));
	}
	lint->check = check;
	lint->findings = findings_of(check);
	return NULL;
}

struct error *lint_run(struct arena *arena, const struct settings *settings, struct lint *lint)
{
	*lint = (struct lint){.of_tree = true};
	vec_each (target, &settings->targets)
		lint->of_tree &= !zpkg_is_component(*target);
	return (lint->of_tree ? lint_tree : lint_components)(arena, settings, lint);
}
