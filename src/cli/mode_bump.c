// SPDX-License-Identifier: GPL-2.0-or-later
// --bump: moves a recipe to another version, with its Manifest and the lock.
#include "cli/modes.h"

#include "author/bump.h"
#include "cache/cache.h"
#include "cli/one_target.h"
#include "pipeline/locking.h"
#include "util/log.h"
#include "util/path.h"

struct bump {
	struct arena *arena;
	const struct command *command;
	struct workspace *workspace;
	const struct recipe *old;
	const struct recipe_file *to;
};

static struct error *record_manifest(const struct bump *bump, int *status)
{
	const char *path = path_join(bump->arena, bump->to->tree->root, bump->to->path);
	struct command command = *bump->command;

	command.mode = MODE_MANIFEST;
	command.json = false;
	command.settings.quiet = true;
	command.selection.targets = (strv){&path, 1, 1};
	return mode_fetch(bump->arena, &command, status);
}

static struct error *add_to_lock(const struct bump *bump, struct loader *loader)
{
	const struct recipe_file *file = bump->to;
	struct plan_goal goal = bump->command->goal;
	struct plan plan;

	if (!bump->workspace->channels.list.n)
		return NULL;
	goal.lock = LOCK_ADD;
	TRY(plan_with_lock(bump->arena, bump->workspace, loader, goal, &(recipe_files){&file, 1, 1},
	                   &plan));
	vec_each (step, &plan.steps)
		if ((*step)->error)
			return error_copy((*step)->error);
	return NULL;
}

// The recipe has its new name by now.
static struct error *follow(void *context, int *status)
{
	const struct bump *bump = context;
	autoloader struct loader *loader = loader_new(bump->arena, bump->workspace);
	const struct recipe *new;
	struct build build;
	size_t failures = 0;

	TRY(loader_load_one(loader, bump->to, &new));
	if (new->error)
		return error_copy(new->error);
	TRY(build_make(bump->arena, new, NULL, &build));
	TRY(bump_downloads(bump->arena, bump->old, new));
	TRY(record_manifest(bump, status));
	if (*status)
		return NULL;
	TRY(add_to_lock(bump, loader));
	TRY(bump_try_patches(bump->arena, &build, &failures));
	if (!failures)
		return NULL;

	struct error *error =
		error_new("%s cannot be built with %zu of its patches", bump->to->id, failures);

	if (!bump->command->farm.keep_going)
		return error_advise(error, "drop or mend them first, or give --keep-going to move "
		                           "the recipe all the same");
	log_error(error);
	error_free(error);
	*status = BUMP_UNFINISHED;
	return NULL;
}

static struct error *read_old(struct bump *bump)
{
	autoloader struct loader *loader = loader_new(bump->arena, bump->workspace);
	const struct recipe_file *file = NULL;

	TRY(one_target(bump->arena, bump->command, "bump", bump->workspace, loader, &file));
	TRY(bump_destination(bump->arena, file, bump->command->mode_argument, &bump->to));
	TRY(loader_load_one(loader, file, &bump->old));
	return bump->old->error ? error_copy(bump->old->error) : NULL;
}

struct error *mode_bump(struct arena *arena, const struct command *command, int *status)
{
	struct bump bump = {.arena = arena, .command = command};
	autoclose int cache_lock = -1;

	if (command->as)
		return error_usage("--bump needs a recipe, so it does not go with --as");
	TRY(workspace_open(arena, &command->settings, &command->selection.targets,
	                   &bump.workspace));
	TRY(read_old(&bump));
	TRY(cache_hold(command->settings.cache_dir, false, &cache_lock));
	return bump_or_undo(arena, bump.workspace, bump.old->file, bump.to, follow, &bump, status);
}
