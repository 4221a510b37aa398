// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/planning.h"
#include "cli/pruning.h"
#include "format/format.h"
#include "pipeline/locking.h"
#include "store/claims.h"

// Their file names and dependencies have no place for a variant.
static struct error *check_formats(const struct build *build, const strv *formats)
{
	for (size_t i = 0; build->variant && i < formats->n; i++) {
		enum family family = format_family(format_named(formats->v[i]));

		if (family != FAMILY_CONDA && family != FAMILY_COUNT)
			return error_advise(error_at(build->variant->place,
			                             "%s is a variant, and %s packages cannot lie "
			                             "side by side as variants",
			                             build->name, formats->v[i]),
			                    "give -f conda; for %s, build with a --config that has "
			                    "no variants: "
			                    "and another --output",
			                    formats->v[i]);
	}
	return NULL;
}

struct error *planning_load(struct arena *arena, const struct command *command,
                            struct workspace **workspace, struct plan *plan)
{
	struct selection selection = command->selection;
	recipe_files targets = {0};

	TRY(workspace_open(arena, &command->settings, &command->selection.targets, workspace));

	if (command->formats_given && strv_has(&command->job.store.formats, "mpk") &&
	    machine_of(arena, (*workspace)->profile.triplet).windows)
		return error_advise(error_usage("exbuild cannot write mpk packages for Windows"),
		                    "give -f conda,egg");

	autoloader struct loader *loader = loader_new(arena, *workspace);

	if (command->prune && selection.targets.n)
		TRY(pruning_narrow(arena, command, *workspace, &selection.targets));
	if (selection.targets.n || selection.all || !command->selection.targets.n)
		TRY(select_targets(arena, *workspace, loader, &selection, TO_BUILD, &targets));
	TRY(plan_with_lock(arena, *workspace, loader, command->goal, &targets, plan));
	store_check_names(arena, &command->job.store, *workspace, plan);
	vec_each (step, &plan->steps)
		if (!(*step)->error)
			(*step)->error = error_keep(
				arena, check_formats(&(*step)->build, &command->job.store.formats));
	return NULL;
}
