// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/since.h"

#include "channel/lock.h"
#include "plan/plan.h"
#include "syntax/expression.h"
#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

// The changed paths, as sets. Those of a master are absolute.
struct changes {
	struct map paths;
	struct map folders;       // packages/cat/pkg, if what its versions share has changed
	struct map exlib_folders; // those in which an exlib has changed
	struct map shrunk;        // cat/pkg, if it has lost a recipe
	struct map edited;        // cat/pkg, if one of its recipes is new or changed
	recipe_files recipes;     // those that are there, and whose own text has changed
};

static struct changes sort_out(struct arena *arena, const struct tree *tree, const strv *paths)
{
	struct changes changes = {0};

	vec_each (path, paths) {
		const struct recipe_file *file = recipe_file_at(arena, tree, *path);
		strv parts = strv_split(arena, *path, '/');

		map_put(arena, &changes.paths, *path, NULL);
		if (file && file_exists(path_join(arena, tree->root, *path))) {
			vec_push(arena, &changes.recipes, file);
			map_put(arena, &changes.edited, file->package, NULL);
		} else if (file) {
			map_put(arena, &changes.shrunk, file->package, NULL);
		}
		if (ends_with(*path, ".exlib"))
			map_put(arena, &changes.exlib_folders, path_folder(arena, *path), NULL);
		if (parts.n >= 4 && streq(parts.v[0], "packages") &&
		    (streq(parts.v[3], "files") || streq(parts.v[3], "Manifest"))) {
			parts.n = 3;
			map_put(arena, &changes.folders, strv_join(arena, &parts, "/"), NULL);
		}
	}
	return changes;
}

// The folders with a changed exlib that a recipe looks in.
static strv changed_folders(struct arena *arena, const struct workspace *workspace,
                            const struct changes *changes, const struct recipe_file *file)
{
	exlib_folders folders = workspace_exlib_folders(arena, workspace, file);
	strv changed = {0};

	vec_each (folder, &folders) {
		const char *path = !folder->tree ? NULL
		                   : folder->tree->index
		                           ? path_join(arena, folder->tree->root, folder->path)
		                           : folder->path;

		if (path && map_has(&changes->exlib_folders, path))
			vec_push(arena, &changed, path);
	}
	return changed;
}

// By name, so that an exlib that has begun or ceased to hide another counts. A broken recipe may
// have been broken by any of them.
static bool uses_changed_exlib(const struct workspace *workspace, const struct changes *changes,
                               const struct recipe *recipe)
{
	autoarena struct arena scratch = {0};
	strv folders = changed_folders(&scratch, workspace, changes, recipe->file);

	vec_each (folder, &folders) {
		vec_each (exlib, &recipe->exlibs)
			if (map_has(&changes->paths,
			            path_join(&scratch, *folder, path_base(exlib->path))))
				return true;
	}
	return folders.n && recipe->error;
}

static bool own_files_changed(const struct changes *changes, const struct recipe_file *file)
{
	return map_has(&changes->paths, file->path) || map_has(&changes->folders, file->folder);
}

// Loads only the recipes that a changed exlib could reach.
static struct error *keep_affected(struct arena *arena, const struct workspace *workspace,
                                   struct loader *loader, const struct changes *changes,
                                   recipe_files *files)
{
	recipe_files doubtful = {0};
	recipes loaded = {0};
	struct map users = {0};
	size_t kept = 0;

	vec_each (file, files) {
		autoarena struct arena scratch = {0};

		if (!own_files_changed(changes, *file) &&
		    changed_folders(&scratch, workspace, changes, *file).n)
			vec_push(arena, &doubtful, *file);
	}
	TRY(loader_load(loader, &doubtful, &loaded));
	vec_each (recipe, &loaded)
		if (uses_changed_exlib(workspace, changes, *recipe))
			map_put(arena, &users, (*recipe)->file->id, NULL);
	vec_each (file, files)
		if (own_files_changed(changes, *file) || map_has(&users, (*file)->id))
			files->v[kept++] = *file;
	files->n = kept;
	return NULL;
}

struct error *since_affected(struct arena *arena, const struct workspace *workspace,
                             struct loader *loader, const strv *paths, recipe_files *files)
{
	struct changes changes = sort_out(arena, workspace->trees.v[0], paths);
	recipe_files all = {0};

	TRY(tree_recipes(arena, workspace->trees.v[0], &all));
	TRY(keep_affected(arena, workspace, loader, &changes, &all));
	vec_each (file, &all)
		vec_push(arena, files, *file);
	return NULL;
}

// A changed path that bears on how every package is built or chosen, or NULL.
static const char *changed_setting(struct arena *arena, const struct workspace *workspace,
                                   const strv *paths)
{
	const char *root = workspace->trees.v[0]->root, *config = workspace->config->path;

	if (!config)
		config = path_join(arena, root, CONFIG_NAME);

	const char *lock = path_join(arena, path_folder(arena, config), LOCK_NAME);

	vec_each (path, paths) {
		const char *whole = **path == '/' ? *path : path_join(arena, root, *path);

		if (streq(whole, config) || streq(whole, lock) ||
		    ends_with(whole, "/metadata/repository_mask.conf") ||
		    ends_with(whole, "/" PACKAGE_FACTS_FILE) ||
		    strv_has(&workspace->profile.folders, path_folder(arena, whole)))
			return *path;
	}
	return NULL;
}

// Whether a recipe is one of the packages, or mentions one in DEPENDENCIES.
static bool names_any(const struct map *packages, const struct recipe *recipe)
{
	autoarena struct arena scratch = {0};

	if (map_has(packages, recipe->file->package))
		return true;
	if (recipe->error || !map_size(packages))
		return false;

	nodes all = expression_nodes(&scratch, recipe->dependencies);

	vec_each (node, &all)
		if ((*node)->spec && map_has(packages, (*node)->spec->package))
			return true;
	return false;
}

// The paths that a recipe's packages are made from, beside its own files: the
// texts of its licences, or what its file: URLs name.
static strv named_paths(struct arena *arena, const struct workspace *workspace,
                        const struct recipe *recipe, bool sources)
{
	nodes all = recipe->error ? (nodes){0}
	                          : expression_nodes(arena, sources ? recipe->downloads
	                                                            : recipe->licences);
	strv paths = {0};

	vec_each (node, &all) {
		if ((*node)->kind != NODE_LEAF)
			continue;

		const char *file = sources ? path_of_file_url(arena, (*node)->token) : NULL;
		const char *inside = file ? path_inside(file, workspace->trees.v[0]->root) : NULL;

		for (size_t i = 0; !sources && i < workspace->trees.n; i++)
			vec_push(arena, &paths,
			         path_join(arena, i ? workspace->trees.v[i]->root : "",
			                   path_join(arena, "licences", (*node)->name)));
		if (inside && *inside)
			vec_push(arena, &paths, inside);
	}
	return paths;
}

static bool names_changed_path(const struct workspace *workspace, const struct changes *changes,
                               const struct recipe *recipe)
{
	autoarena struct arena scratch = {0};
	strv paths = named_paths(&scratch, workspace, recipe, false);
	strv sources = named_paths(&scratch, workspace, recipe, true);

	strv_extend(&scratch, &paths, &sources);
	vec_each (path, &paths)
		if (map_has(&changes->paths, *path))
			return true;
	vec_each (read, &recipe->queries.tree_paths)
		map_each (path, &changes->paths)
			if (!**read || path_inside(path->key, *read))
				return true;
	return false;
}

// They may lie anywhere in the tree, and only the plan tells where.
static struct error *add_changed_sources(struct arena *arena, const struct workspace *workspace,
                                         const char *ref, const struct plan *plan,
                                         struct changes *changes)
{
	strv sources = {0}, changed = {0};

	vec_each (step, &plan->steps) {
		strv own = named_paths(arena, workspace, (*step)->build.recipe, true);

		strv_extend(arena, &sources, &own);
	}
	if (sources.n)
		TRY(since_changes_below(arena, workspace->trees.v[0], workspace->trees.v[0], ref,
		                        &sources, &changed));
	vec_each (path, &changed)
		map_put(arena, &changes->paths, *path, NULL);
	return NULL;
}

// When a recipe goes, another version or the host takes its place. And a step that cannot be
// resolved has no edge to the edited recipe that may be the cause.
static bool is_touched(const struct workspace *workspace, const struct changes *changes,
                       const struct step *step)
{
	const struct recipe *recipe = step->build.recipe;

	return own_files_changed(changes, recipe->file) ||
	       uses_changed_exlib(workspace, changes, recipe) ||
	       names_changed_path(workspace, changes, recipe) ||
	       names_any(&changes->shrunk, recipe) ||
	       (step->error && names_any(&changes->edited, recipe));
}

// An older version that was edited is worth building, though --all would pass it over.
static struct error *add_edited(struct catalog *catalog, const struct changes *changes,
                                recipe_files *files)
{
	struct map taken = {0};
	recipes loaded = {0};

	vec_each (file, files)
		map_put(catalog->arena, &taken, (*file)->id, NULL);
	TRY(loader_load(catalog->loader, &changes->recipes, &loaded));
	vec_each (recipe, &loaded) {
		const struct recipe_file *file = (*recipe)->file;

		if (!map_has(&taken, file->id) && !version_is_scm(file->version) &&
		    !catalog_mask(catalog->arena, catalog, file, *recipe))
			vec_push(catalog->arena, files, file);
	}
	return NULL;
}

static struct error *keep_dependents(struct catalog *catalog, const char *ref,
                                     struct changes *changes, recipe_files *files)
{
	// Under --no-deps too, a change reaches a target through packages that are none.
	const struct plan_goal goal = {.quiet = true};
	const struct workspace *workspace = catalog->workspace;
	struct plan plan;

	TRY(plan_make(catalog->arena, workspace, catalog->loader, &goal, files, &plan));
	TRY(add_changed_sources(catalog->arena, workspace, ref, &plan, changes));

	bool *affected = arena_array(catalog->arena, bool, plan.steps.n);

	files->n = 0;
	vec_each (item, &plan.steps) {
		const struct step *step = *item;

		affected[step->index] = is_touched(workspace, changes, step);
		vec_each (earlier, &step->after)
			affected[step->index] |= affected[(*earlier)->index];
		if (affected[step->index] && step->target)
			vec_push(catalog->arena, files, step->build.recipe->file);
	}
	return NULL;
}

static struct error *add_changes_of_masters(struct arena *arena, const struct workspace *workspace,
                                            const char *ref, strv *paths)
{
	strv roots = strv_words(arena, TREE_PARTS), changed;

	for (size_t i = 1; i < workspace->trees.n; i++) {
		const struct tree *master = workspace->trees.v[i];

		TRY(since_changes_below(arena, workspace->trees.v[0], master, ref, &roots,
		                        &changed));
		vec_each (path, &changed)
			vec_push(arena, paths, path_join(arena, master->root, *path));
	}
	return NULL;
}

struct error *since_narrow(struct catalog *catalog, const struct selection *selection,
                           bool building, recipe_files *files)
{
	struct arena *arena = catalog->arena;
	const struct workspace *workspace = catalog->workspace;

	strv paths;

	TRY(since_changes(arena, workspace, selection->since, &paths));
	if (building)
		TRY(add_changes_of_masters(arena, workspace, selection->since, &paths));

	struct changes changes = sort_out(arena, workspace->trees.v[0], &paths);

	if (!building)
		return keep_affected(arena, workspace, catalog->loader, &changes, files);
	if (!selection->targets.n && !selection->all)
		TRY(add_edited(catalog, &changes, files));

	const char *setting = changed_setting(arena, workspace, &paths);

	if (setting)
		log_note("%s has changed, which can affect every package", setting);
	else
		TRY(keep_dependents(catalog, selection->since, &changes, files));
	if (!files->n)
		log_note("no package is affected by the changes since %s", selection->since);
	return NULL;
}
