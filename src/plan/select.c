// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/select.h"

#include "plan/plan.h"
#include "plan/select_name.h"
#include "plan/since.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

struct selection {
	struct catalog catalog;
	bool reading; // the mode only reads recipes
	strv packages;
	struct map taken;
	recipe_files *files;
};

static void take(struct selection *selection, const struct recipe_file *file)
{
	if (map_has(&selection->taken, file->id))
		return;
	map_put(selection->catalog.arena, &selection->taken, file->id, file);
	vec_push(selection->catalog.arena, selection->files, file);
}

static struct error *list_packages(struct selection *selection)
{
	const struct catalog *catalog = &selection->catalog;

	if (selection->packages.n)
		return NULL;
	return tree_packages(catalog->arena, catalog->workspace->trees.v[0], &selection->packages);
}

// The versions of each package that lies in a folder of the tree and matches a pattern, if any.
static struct error *find_many(struct selection *selection, const char *folder,
                               const struct spec *pattern, recipe_files *found)
{
	const char *below = path_inside(folder, "packages");

	TRY(list_packages(selection));
	vec_each (package, &selection->packages) {
		recipe_files versions;

		if (*folder && !(below && (!*below || path_inside(*package, below))))
			continue;
		TRY(catalog_versions(&selection->catalog, *package, &versions));
		vec_each (file, &versions)
			if (!pattern || recipe_file_matches(*file, NULL, pattern))
				vec_push(selection->catalog.arena, found, *file);
	}
	return NULL;
}

static int compare_files(const void *left, const void *right)
{
	const struct recipe_file *a = *(const struct recipe_file *const *)left;
	const struct recipe_file *b = *(const struct recipe_file *const *)right;
	int order = strcmp(a->category, b->category);

	order = order ? order : strcmp(a->name, b->name);
	order = order ? order : version_compare(a->version, b->version);
	return order ? order : strcmp(a->id, b->id);
}

static struct error *take_every(struct selection *selection, const char *folder)
{
	recipe_files found = {0};

	TRY(find_many(selection, folder, NULL, &found));
	vec_sort(&found, compare_files);
	vec_each (file, &found)
		take(selection, *file);
	return NULL;
}

// A broken recipe has no slot to compete in. It is taken if it is its package's best version.
static void take_first_of_slots(struct selection *selection, const recipes *loaded,
                                const struct spec *pattern)
{
	autoarena struct arena scratch = {0};
	const char *package = "";
	strv slots = {0};

	vec_each (item, loaded) {
		const struct recipe *recipe = *item;
		const struct recipe_file *file = recipe->file;

		if (catalog_mask(&scratch, &selection->catalog, file, recipe) ||
		    (pattern && !recipe->error &&
		     !recipe_file_matches(file, recipe->slot, pattern)))
			continue;

		bool best = !streq(package, file->package);

		package = file->package;
		if (best)
			slots.n = 0;
		if (recipe->error && !best) {
			if (!selection->catalog.quiet)
				log_warning("%s is left out, since it is broken: %s", file->id,
				            error_text(&scratch, recipe->error));
		} else if (recipe->error || !strv_has(&slots, recipe->slot)) {
			vec_push(&scratch, &slots, recipe->error ? "" : recipe->slot);
			take(selection, file);
		}
	}
}

static bool is_left_to_host(const struct selection *selection, const struct recipe_file *file)
{
	const struct workspace *workspace = selection->catalog.workspace;

	return workspace->portable && !selection->reading &&
	       is_base_system(workspace, &(struct spec){.package = file->package});
}

static struct error *take_best(struct selection *selection, const char *folder,
                               const struct spec *pattern)
{
	autoarena struct arena scratch = {0};
	recipe_files found = {0}, open = {0};
	recipes loaded = {0};

	TRY(find_many(selection, folder, pattern, &found));
	vec_each (file, &found)
		if (!catalog_mask(&scratch, &selection->catalog, *file, NULL) &&
		    (*folder || pattern || !is_left_to_host(selection, *file)))
			vec_push(&scratch, &open, *file);
	TRY(loader_load(selection->catalog.loader, &open, &loaded));
	take_first_of_slots(selection, &loaded, pattern);
	return NULL;
}

// Takes the best of each package and slot, or when reading all that a folder holds.
static struct error *take_many(struct selection *selection, const char *target, const char *folder,
                               const struct spec *pattern)
{
	struct map earlier = selection->taken;
	recipe_files *files = selection->files, own = {0};

	// Apart from the other targets, to tell an empty one from one that was covered before.
	selection->taken = (struct map){0};
	selection->files = &own;

	struct error *error = selection->reading && !pattern
	                              ? take_every(selection, folder)
	                              : take_best(selection, folder, pattern);

	selection->taken = earlier;
	selection->files = files;
	vec_each (file, &own)
		take(selection, *file);
	if (!error && !own.n)
		return error_usage("%s covers no recipe%s", target,
		                   selection->reading ? "" : " that is not masked");
	return error;
}

// A name comes first: packages/ may well be the working directory.
static bool is_path(const struct selection *selection, const char *target)
{
	autoarena struct arena scratch = {0};
	const char *root = selection->catalog.workspace->trees.v[0]->root;

	if (*target == '/' || *target == '.' || ends_with(target, RECIPE_SUFFIX) ||
	    ends_with(target, ".exlib"))
		return true;
	return is_folder(target) && (strchr(target, '/') || streq(target, "packages")) &&
	       !is_folder(arena_printf(&scratch, "%s/packages/%s", root, target));
}

static struct error *take_path(struct selection *selection, const char *target)
{
	struct arena *arena = selection->catalog.arena;
	const struct tree *tree = selection->catalog.workspace->trees.v[0];
	bool folder = is_folder(target);
	// A recipe that is a symlink keeps its own name.
	autofree char *real = realpath(folder ? target : path_folder(arena, target), NULL);

	if (!real || !file_exists(target))
		return error_usage("there is no file %s", target);

	const char *path =
		path_inside(path_join(arena, real, folder ? "" : path_base(target)), tree->root);

	if (!path)
		return error_advise(error_usage("%s is not in the tree %s", target, tree->root),
		                    "the first --repo holds the targets");
	if (folder)
		return take_many(selection, target, path, NULL);

	const struct recipe_file *file = recipe_file_at(arena, tree, path);

	if (!file)
		return error_advise(error_usage("%s is not named like a recipe", target),
		                    "its path must be packages/CAT/PKG/PKG-VERSION" RECIPE_SUFFIX);
	take(selection, file);
	return NULL;
}

// All names are read first, so that their recipes can be loaded side by side.
static struct error *take_targets(struct selection *selection, const strv *targets)
{
	autoarena struct arena scratch = {0};
	struct catalog *catalog = &selection->catalog;
	struct named_target *named = arena_array(&scratch, struct named_target, targets->n);
	recipe_files likely = {0};
	recipes loaded = {0};

	for (size_t i = 0; i < targets->n; i++) {
		const char *text = targets->v[i];

		if (is_path(selection, text))
			continue;
		// As a shell completes a folder.
		if (ends_with(text, "/"))
			text = arena_strndup(catalog->arena, text, strlen(text) - 1);
		TRY(named_target_parse(catalog, &selection->packages, text, &named[i]));
		if (named[i].package && !named[i].exact)
			TRY(catalog_likely(&scratch, catalog, named[i].package, named[i].spec,
			                   &likely));
	}
	TRY(loader_load(catalog->loader, &likely, &loaded));
	for (size_t i = 0; i < targets->n; i++) {
		const struct recipe_file *file;

		if (!named[i].text) {
			TRY(take_path(selection, targets->v[i]));
		} else if (!named[i].package) {
			TRY(take_many(selection, named[i].text, "", named[i].spec));
		} else {
			TRY(named_target_choose(catalog, &named[i], &file));
			take(selection, file);
		}
	}
	return NULL;
}

static struct error *start(struct arena *arena, const struct workspace *workspace,
                           struct loader *loader, bool needs_masks, struct selection *selection)
{
	selection->catalog =
		(struct catalog){.arena = arena, .workspace = workspace, .loader = loader};
	if (needs_masks)
		TRY(catalog_open(arena, workspace, loader, &selection->catalog));
	// The linter has findings of its own for these.
	selection->catalog.quiet =
		workspace->settings->mode == MODE_CHECK || workspace->settings->quiet;
	return NULL;
}

struct error *select_target(struct arena *arena, const struct workspace *workspace,
                            struct loader *loader, const char *target, recipe_files *files)
{
	struct selection selection = {.reading = true, .files = files};

	TRY(start(arena, workspace, loader, true, &selection));
	return take_targets(&selection, &(strv){.v = &target, .n = 1});
}

static void warn_of_masks(const struct selection *selection)
{
	autoarena struct arena scratch = {0};

	vec_each (file, selection->files) {
		const char *mask = catalog_mask(&scratch, &selection->catalog, *file, NULL);

		if (mask)
			log_warning("%s %s, and is taken because it was named", (*file)->id, mask);
	}
}

struct error *select_targets(struct arena *arena, const struct workspace *workspace,
                             struct loader *loader, bool default_to_every, recipe_files *files)
{
	const struct settings *settings = workspace->settings;
	struct selection selection = {.reading = default_to_every, .files = files};
	bool named = settings->targets.n || settings->all;

	*files = (recipe_files){0};
	if (!named && !settings->since && !default_to_every)
		return error_advise(error_usage("no target was given"),
		                    "name a package, such as cat/pkg, or give --all");
	TRY(start(arena, workspace, loader, named || !default_to_every, &selection));
	TRY(take_targets(&selection, &settings->targets));
	if (!default_to_every && !settings->quiet)
		warn_of_masks(&selection);
	if (settings->all || (!named && !default_to_every))
		TRY(take_best(&selection, "", NULL));
	else if (!named)
		TRY(take_every(&selection, ""));
	return settings->since ? since_narrow(&selection.catalog, !default_to_every, files) : NULL;
}
