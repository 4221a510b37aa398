// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/workplace.h"

#include "plan/cache/lock.h"
#include "plan/farm/stage.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#define BEGUN_MARK "begun"

void workplace_close(struct workplace *workplace)
{
	close_fd(&workplace->lock);
	close_fd(&workplace->cache_lock);
}

struct error *workplace_lock(struct farm *farm, const struct task *task,
                             struct workplace *workplace)
{
	struct arena *arena = farm->arena;
	const char *cache = farm->settings->cache_dir, *id = task->result->id;

	workplace->request = (struct run_request){
		.workspace = farm->workspace,
		.recipe = task->step->recipe,
		.choices = task->step->choices,
		.folder = arena_printf(arena, "%s/" CACHE_WORK "/%s", cache, id),
		.log = -1,
		.jobserver = {-1, -1},
	};
	vec_each (download, &task->downloads)
		vec_push(arena, &workplace->request.archives, download->name);
	return lock_exclusive(arena_printf(arena, "%s/" CACHE_LOCKS "/%s", cache, id),
	                      "another exbuild that works on this package", &workplace->lock);
}

// The processes of a killed build outlive its lock by a moment. Under another name, what they
// still write cannot reach the next build.
struct error *workplace_empty(const struct workplace *workplace)
{
	const char *folder = workplace->request.folder;
	autofree char *old = xasprintf("%s.old", folder);

	TRY(folder_remove(old));
	if (rename(folder, old) == 0)
		error_free(folder_remove(old));
	else if (errno != ENOENT)
		return error_errno("cannot remove %s", folder);
	return NULL;
}

struct error *workplace_stage(struct farm *farm, const struct task *task,
                              struct workplace *workplace)
{
	struct arena *arena = farm->arena;
	struct run_request *request = &workplace->request;
	steps visible = plan_visible(arena, task->step);
	staged_images images = {0};

	TRY(folder_make(request->folder));
	vec_each (step, &visible) {
		const struct task *dependency = farm_task(farm, *step);

		if (!dependency->known) {
			log_warning("%s is not built, so it is left out", dependency->result->id);
			continue;
		}
		vec_push(arena, &request->installed,
		         (struct installed){(*step)->recipe, (*step)->choices});
		vec_push(arena, &images,
		         (struct staged_image){
				 dependency->result->id,
				 cache_image(arena, farm->settings, &dependency->entry)});
	}
	if (!images.n)
		return NULL;
	request->staged = path_join(arena, request->folder, "staged");
	return stage_images(request->staged, &images, farm->workspace->profile.triplet,
	                    farm->settings->no_sandbox);
}

bool workplace_resumable(const struct workplace *workplace)
{
	autofree char *mark = xasprintf("%s/" BEGUN_MARK, workplace->request.folder);

	return file_exists(mark);
}

struct error *workplace_set_resumable(const struct workplace *workplace, bool resumable)
{
	autofree char *mark = xasprintf("%s/" BEGUN_MARK, workplace->request.folder);

	return resumable ? file_write(mark, "", 0) : folder_remove(mark);
}

struct error *workplace_open(struct arena *arena, const struct workspace *workspace,
                             struct loader *loader, const struct recipe_file *file,
                             struct workplace *workplace)
{
	struct plan *plan = arena_new(arena, struct plan);
	struct farm farm;

	TRY(plan_make_quietly(arena, workspace, loader, &(recipe_files){&file, 1, 1}, plan));
	loader_rest(loader);
	TRY(cache_hold(workspace->settings, false, &workplace->cache_lock));
	TRY(farm_open(arena, workspace, plan, &farm));
	vec_each (task, &farm.tasks) {
		if (!task->step->target)
			continue;
		if (!task->step->choices)
			return error_copy(task->error);
		TRY(workplace_lock(&farm, task, workplace));
		return workplace_stage(&farm, task, workplace);
	}
	return error_new("%s is not in its own plan", file->id);
}
