// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/work_folder.h"
#include "cache/edits.h"
#include "channel/fetch.h"
#include "channel/install.h"
#include "fetch/place.h"
#include "image/modules.h"
#include "package/install.h"
#include "pipeline/installation.h"
#include "pipeline/layer.h"
#include "pipeline/locking.h"
#include "pipeline/stage.h"
#include "syntax/prefix.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#define BEGUN_MARK "begun"

void work_folder_close(struct work_folder *work)
{
	close_fd(&work->lock);
	close_fd(&work->cache_lock);
}

// Several users and caches may share a --work-dir, and a package's lock is its cache's.
static const char *work_root(struct arena *arena, const struct plan_keys *keys)
{
	const char *cache = keys->settings->cache_dir;

	if (!keys->job->work_dir)
		return path_join(arena, cache, CACHE_WORK);
	return arena_printf(arena, "%s/exbuild-%ju-%.12s", keys->job->work_dir,
	                    (uintmax_t)geteuid(), sha256_of(cache, strlen(cache)).hex);
}

// In a folder such as /tmp, somebody else could have made it first.
static struct error *claim_work_root(const struct plan_keys *keys)
{
	autoarena struct arena scratch = {0};
	const char *root = work_root(&scratch, keys);
	struct stat status;

	if (!keys->job->work_dir)
		return NULL;
	TRY(folder_make(keys->job->work_dir));
	if ((mkdir(root, 0755) < 0 && errno != EEXIST) || lstat(root, &status) < 0)
		return error_errno("cannot create %s", root);
	if (!S_ISDIR(status.st_mode) || status.st_uid != geteuid())
		return error_advise(error_new("%s is not a folder of your own", root),
		                    "give another --work-dir");
	return NULL;
}

// Fills in the request, and returns the path of its lock.
static const char *describe(struct plan_keys *keys, const struct step_key *key,
                            struct work_folder *work)
{
	struct arena *arena = keys->arena;
	const char *cache = keys->settings->cache_dir, *id = key->build->name;

	work->request = (struct run_request){
		.build = key->build,
		.dependencies = step_key_dependencies(arena, keys, key),
		.folder = path_join(arena, work_root(arena, keys), id),
		.archives = downloads_paths(arena, keys->workspace, &key->downloads),
		.log = -1,
		.jobserver = {-1, -1},
	};
	return arena_printf(arena, "%s/" CACHE_LOCKS "/%s", cache, id);
}

struct error *work_folder_lock(struct plan_keys *keys, const struct step_key *key,
                               struct work_folder *work)
{
	TRY(claim_work_root(keys));
	return lock_exclusive(describe(keys, key, work),
	                      "another exbuild that works on this package", &work->lock);
}

struct error *work_folder_try_lock(struct plan_keys *keys, const struct step_key *key,
                                   struct work_folder *work)
{
	TRY(claim_work_root(keys));
	return lock_try(describe(keys, key, work), &work->lock);
}

static struct error *move_aside(const char *folder, enum edits edits)
{
	for (unsigned count = 1;; count++) {
		autofree char *kept = xasprintf("%s.kept-%u", folder, count);

		if (file_exists(kept))
			continue;
		if (rename(folder, kept) < 0)
			return error_errno("cannot move %s aside", folder);
		log_note("its work folder %s hand edits, and is moved to %s",
		         edits == EDITS_FOUND ? "has" : "may have", kept);
		return NULL;
	}
}

// The processes of a killed build outlive its lock by a moment. Under another name, what they
// still write cannot reach the next build.
struct error *work_folder_empty(const struct work_folder *work)
{
	const char *folder = work->request.folder;
	autofree char *old = xasprintf("%s.old", folder);

	enum edits edits = work->pristine ? EDITS_NONE : edits_look(folder);

	if (edits)
		return move_aside(folder, edits);
	TRY(folder_remove(old));
	if (rename(folder, old) == 0)
		error_free(folder_remove(old));
	else if (errno != ENOENT)
		return error_errno("cannot remove %s", folder);
	return NULL;
}

// The placeholder belongs to the target, so these are relocated to a prefix of their own.
static struct error *install_for_builder(struct plan_keys *keys, struct run_request *request)
{
	CLEANUP(installation_free) struct installation installation = {0};
	dependency_list tools = dependencies_staged(keys->arena, &request->dependencies, true);
	const char *folder = path_join(keys->arena, request->folder, "native");

	TRY(installation_add(keys, &tools, &installation));
	if (!installation.images.n)
		return NULL;
	request->builder_prefix = folder;
	TRY(folder_remove(folder));
	return images_install(installation.images.v, installation.images.n, folder,
	                      request->build->workspace->system->unconfined ? folder
	                                                                    : BUILD_NATIVE);
}

struct error *work_folder_stage(struct plan_keys *keys, bool verified, struct work_folder *work)
{
	struct arena *arena = keys->arena;
	struct run_request *request = &work->request;
	dependency_list images = dependencies_staged(arena, &request->dependencies, false);
	dependency_list libraries = dependencies_locked(arena, &request->dependencies, WHEN_BUILD,
	                                                false),
			tools = dependencies_locked(arena, &request->dependencies, WHEN_BUILD,
	                                            true);
	cache_entries entries = {0};

	TRY(folder_make(request->folder));
	vec_each (image, &images)
		vec_push(arena, &entries, &step_key_of(keys, step_of(image->build))->entry);
	if (images.n || libraries.n) {
		strv layers = verified && images.n
		                      ? layers_for(arena, request->build->workspace, &entries)
		                      : (strv){0};

		request->staged = path_join(arena, request->folder, "staged");
		vec_push(arena, &request->layers, request->staged);
		strv_extend(arena, &request->layers, &layers);
		TRY(stage_images(request->staged, layers.n ? &(dependency_list){0} : &images,
		                 request->build->workspace->profile.triplet,
		                 request->build->workspace->system->unconfined));
	}
	TRY(locked_fetch(request->build->workspace, &request->dependencies, true));
	TRY(layers_add_locked(
		arena, request->build->workspace, &libraries,
		&(struct locked_prefix){
			request->staged, EXPREFIX,
			path_join(arena, "/usr", request->build->workspace->profile.triplet)},
		&request->layers));
	if (tools.n)
		TRY(locked_toolchain(arena, request->build->workspace, &tools,
		                     &request->toolchain));
	if (request->build->workspace->is_cross)
		TRY(install_for_builder(keys, request));

	strv builder = {&request->builder_prefix, request->builder_prefix != NULL, 1};
	const strv *running = request->build->workspace->is_cross ? &builder : &request->layers;

	request->python_folders = module_folders_in(arena, running, MODULES_PYTHON);
	request->perl_folders = module_folders_in(arena, running, MODULES_PERL);
	return NULL;
}

// A folder that was unpacked from other files than --source gives now is of no use.
static const char *mark_text(const struct work_folder *work)
{
	const struct build *build = work->request.build;
	const struct working_copy *copy =
		working_copy_of(build->workspace->settings, build->recipe->file);

	return copy ? copy->sha256 : "";
}

bool work_folder_resumable(const struct work_folder *work)
{
	autofree char *mark = xasprintf("%s/" BEGUN_MARK, work->request.folder);
	autobuf struct buf text = {0};
	autoerror struct error *error = file_read(mark, &text);

	return !error && streq(buf_text(&text), mark_text(work));
}

bool work_folder_has_other_sources(const struct work_folder *work)
{
	autofree char *mark = xasprintf("%s/" BEGUN_MARK, work->request.folder);

	return file_exists(mark) && !work_folder_resumable(work);
}

struct error *work_folder_set_resumable(const struct work_folder *work, bool resumable)
{
	autofree char *mark = xasprintf("%s/" BEGUN_MARK, work->request.folder);

	return resumable ? file_write(mark, mark_text(work), strlen(mark_text(work)))
	                 : folder_remove(mark);
}

static struct error *expect_one_target(struct arena *arena, const struct plan *plan,
                                       const struct recipe_file *file)
{
	strv names = {0};

	vec_each (step, &plan->steps) {
		if (!(*step)->target)
			continue;
		if ((*step)->build.variant)
			vec_push(arena, &names, (*step)->build.variant->name);
		else if ((*step)->variants.n)
			return error_copy((*step)->error);
	}
	if (names.n < 2)
		return NULL;
	return error_advise(
		error_usage("%s has %zu variants, but one is needed", file->id, names.n),
		"give --variant with one of: %s", strv_join(arena, &names, ", "));
}

struct error *work_folder_open(struct arena *arena, const struct workspace *workspace,
                               struct loader *loader, struct plan_goal goal,
                               const struct job_settings *job, const struct recipe_file *file,
                               struct work_folder *work)
{

	struct plan *plan = arena_new(arena, struct plan);
	struct plan_keys keys;

	goal.quiet = true;
	TRY(plan_with_lock(arena, workspace, loader, goal, &(recipe_files){&file, 1, 1}, plan));
	loader_rest(loader);
	TRY(expect_one_target(arena, plan, file));
	TRY(cache_hold(workspace->settings->cache_dir, false, &work->cache_lock));
	TRY(plan_keys_open(arena, workspace, job, plan, &keys));
	vec_each (key, &keys.steps) {
		if (!key->step->target) {
			if (!key->error)
				step_key_look_up(arena, &keys, key);
			continue;
		}
		if (!key->build->choices)
			return error_copy(key->error);
		TRY(work_folder_lock(&keys, key, work));
		return work_folder_stage(&keys, false, work);
	}
	return error_new("%s is not in its own plan", file->id);
}
