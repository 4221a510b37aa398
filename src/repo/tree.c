// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/tree.h"

#include "repo/conf.h"
#include "syntax/name.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>

static const char *ancestor_with(struct arena *arena, const char *path, const char *entry)
{
	for (;; path = path_folder(arena, path)) {
		if (is_folder(path_join(arena, path, entry)))
			return path;
		if (streq(path, "/"))
			return NULL;
	}
}

const char *tree_around(struct arena *arena, const char *path)
{
	const char *root = ancestor_with(arena, path, "packages");

	return root ? root : ancestor_with(arena, path, "exlibs");
}

static struct error *check_layout(struct arena *arena, const char *root)
{
	static const char *const parts[] = {"packages", "exlibs", "profiles", "metadata"};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		if (is_folder(path_join(arena, root, parts[i])))
			return NULL;

	const char *outer = tree_around(arena, root);
	struct error *error = error_usage("%s is not a recipe tree: it has no packages/", root);

	return outer ? error_advise(error, "did you mean --repo %s?", outer) : error;
}

struct error *tree_open(struct arena *arena, const char *folder, struct tree *tree)
{
	autofree char *root = realpath(folder, NULL);
	conf_lines lines;

	if (!root)
		return error_usage("cannot open the tree %s: %s", folder, strerror(errno));
	TRY(check_layout(arena, root));
	tree->root = arena_strdup(arena, root);
	TRY(conf_read(arena, root, "profiles/repo_name", &lines));
	tree->named = lines.n > 0;
	if (lines.n > 1 || (lines.n && lines.v[0].words.n > 1))
		return error_at(lines.v[lines.n - 1].place, "a tree's name is one word");
	tree->name = lines.n ? lines.v[0].words.v[0] : path_base(tree->root);
	return NULL;
}

struct error *tree_list(struct arena *arena, const struct tree *tree, const char *folder,
                        strv *names)
{
	autofree char *path = xasprintf("%s/%s", tree->root, folder);
	autoclose int root = open(tree->root, O_PATH | O_DIRECTORY | O_CLOEXEC);
	int fd = root < 0 ? -1 : open_beneath(root, folder, O_RDONLY | O_DIRECTORY);

	*names = (strv){0};
	if (fd >= 0)
		return folder_list_and_close(arena, fd, path, names);
	if (errno == EXDEV) {
		log_warning("%s is passed over: a symlink leads out of the tree", path);
		return NULL;
	}
	if (errno == ENOENT || errno == ENOTDIR || errno == ELOOP || errno == ENAMETOOLONG)
		return NULL;
	return error_errno("cannot list %s", path);
}

struct error *tree_packages(struct arena *arena, const struct tree *tree, strv *packages)
{
	autoarena struct arena scratch = {0};
	strv categories, names;

	TRY(tree_list(&scratch, tree, "packages", &categories));
	vec_each (category, &categories) {
		if (**category == '.')
			continue;
		TRY(tree_list(&scratch, tree, path_join(&scratch, "packages", *category), &names));
		vec_each (name, &names)
			if (**name != '.' && !streq(*name, "exlibs") && !ends_with(*name, ".exlib"))
				vec_push(arena, packages, path_join(arena, *category, *name));
	}
	return NULL;
}

const struct recipe_file *recipe_file_at(struct arena *arena, const struct tree *tree,
                                         const char *path)
{
	autoarena struct arena scratch = {0};
	strv parts = strv_split(&scratch, path, '/');

	if (parts.n != 4 || !streq(parts.v[0], "packages") || !ends_with(path, RECIPE_SUFFIX))
		return NULL;

	const char *category = parts.v[1], *name = parts.v[2];
	const char *stem =
		arena_strndup(&scratch, parts.v[3], strlen(parts.v[3]) - strlen(RECIPE_SUFFIX));
	const char *rest = skip_prefix(stem, name);
	struct version *version;

	if (!category_name_is_valid(category) || !package_name_is_valid(name) || !rest ||
	    *rest != '-')
		return NULL;

	autoerror struct error *error =
		version_parse(arena, arena_strdup(arena, rest + 1), &version);

	if (error)
		return NULL;

	struct recipe_file *file = arena_new(arena, struct recipe_file);

	file->tree = tree;
	file->id = path_join(arena, category, stem);
	file->path = arena_strdup(arena, path);
	file->folder = path_folder(arena, path);
	file->package = file->folder + strlen("packages/");
	file->category = arena_strdup(arena, category);
	file->name = path_base(file->folder);
	file->version = version;
	return file;
}

static int compare_versions(const void *left, const void *right)
{
	const struct recipe_file *a = *(const struct recipe_file *const *)left;
	const struct recipe_file *b = *(const struct recipe_file *const *)right;
	int order = version_compare(a->version, b->version);

	return order ? order : strcmp(a->id, b->id);
}

struct error *tree_scan_package(struct arena *arena, const struct tree *tree, const char *package,
                                recipe_files *files, strv *misnamed)
{
	autoarena struct arena scratch = {0};
	const char *folder = path_join(&scratch, "packages", package);
	recipe_files found = {0};
	strv names;

	TRY(tree_list(&scratch, tree, folder, &names));
	vec_each (name, &names) {
		if (**name == '.' || !ends_with(*name, RECIPE_SUFFIX))
			continue;

		const char *path = path_join(&scratch, folder, *name);
		const struct recipe_file *file = recipe_file_at(arena, tree, path);

		if (file)
			vec_push(&scratch, &found, file);
		else if (misnamed)
			vec_push(arena, misnamed, arena_strdup(arena, path));
	}
	vec_sort(&found, compare_versions);
	vec_each (file, &found)
		vec_push(arena, files, *file);
	return NULL;
}

struct error *tree_package(struct arena *arena, const struct tree *tree, const char *package,
                           recipe_files *files)
{
	return tree_scan_package(arena, tree, package, files, NULL);
}

struct error *tree_recipes(struct arena *arena, const struct tree *tree, recipe_files *files)
{
	autoarena struct arena scratch = {0};
	strv packages = {0};

	TRY(tree_packages(&scratch, tree, &packages));
	vec_each (package, &packages)
		TRY(tree_package(arena, tree, *package, files));
	return NULL;
}

bool recipe_file_matches(const struct recipe_file *file, const char *slot, const struct spec *spec)
{
	return spec_matches(spec, file->category, file->name, file->version, slot) &&
	       (!spec->repository || streq(spec->repository, file->tree->name));
}

const struct recipe_file *recipe_file_of_id(struct arena *arena, const struct tree *tree,
                                            const char *id)
{
	struct version *version;
	const char *package;

	if (!split_name_version(arena, id, &package, &version))
		return NULL;
	return recipe_file_at(
		arena, tree,
		arena_printf(arena, "packages/%s/%s" RECIPE_SUFFIX, package, path_base(id)));
}
