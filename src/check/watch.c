// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/watch.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/self.h"
#include "util/state_file.h"
#include "util/str.h"

#include <errno.h>

struct walker {
	struct arena *arena;
	const char *folder;
	strv *paths;
	strv *packages; // if not NULL, the folders of packages go here and are not entered
};

static bool is_package(const struct walk_entry *entry)
{
	const char *slash = strchr(entry->path, '/');
	return S_ISDIR(entry->status.st_mode) && slash && !strchr(slash + 1, '/') &&
	       !streq(entry->name, "exlibs");
}

static struct error *visit(void *context, struct walk_entry *entry)
{
	const struct walker *walker = context;
	const char *path = path_join(walker->arena, walker->folder, entry->path);
	entry->skip = walker->packages && is_package(entry);
	if (entry->skip)
		vec_push(walker->arena, walker->packages,
		         path_join(walker->arena, "packages", entry->path));
	else
		vec_push(walker->arena, walker->paths, path);
	// What lies behind it is not walked.
	if (S_ISLNK(entry->status.st_mode) && is_folder(path))
		return error_new("%s is a link to a folder", path);
	return NULL;
}

static struct error *add_folder(struct walker walker)
{
	vec_push(walker.arena, walker.paths, walker.folder);
	return is_folder(walker.folder) ? folder_walk(walker.folder, visit, &walker) : NULL;
}

static struct error *add_tree(struct arena *arena, const struct tree *tree, strv *paths,
                              strv *packages)
{
	static const char *const parts[] = {"packages", "exlibs", "metadata"};
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const char *folder = path_join(arena, tree->root, parts[i]);
		struct stat status;
		if (lstat(folder, &status) == 0 && S_ISLNK(status.st_mode))
			return error_new("%s is a link", folder);
		TRY(add_folder(
			(struct walker){arena, folder, paths, i || tree->index ? NULL : packages}));
	}
	// Only the names in it count.
	vec_push(arena, paths, path_join(arena, tree->root, "licences"));
	return NULL;
}

struct error *watch_package(struct arena *arena, const struct tree *tree, struct watched *watched)
{
	watched->paths = (strv){0};
	return add_folder((struct walker){arena, path_join(arena, tree->root, watched->folder),
	                                  &watched->paths});
}

struct error *watch_all(struct arena *arena, const struct workspace *workspace, watch_list *list)
{
	strv rest = {0}, packages = {0};
	const char *scripts;
	vec_push(arena, &rest, self_executable());
	if (workspace->config->path)
		vec_push(arena, &rest, workspace->config->path);
	TRY(self_part(arena, "phases", &scripts));
	TRY(add_folder((struct walker){arena, scripts, &rest}));
	TRY(add_folder((struct walker){arena, workspace->bundled_exlibs, &rest}));
	vec_each (tree, &workspace->trees)
		TRY(add_tree(arena, *tree, &rest, &packages));
	*list = (watch_list){0};
	vec_push(arena, list, (struct watched){"", rest});
	vec_each (folder, &packages) {
		vec_push(arena, list, (struct watched){*folder});
		TRY(watch_package(arena, workspace->trees.v[0], &list->v[list->n - 1]));
	}
	return NULL;
}

struct sha256 watch_stamp(const struct watched *watched, struct timespec moment, bool *settled)
{
	autobuf struct buf stamps = {0};
	vec_each (path, &watched->paths) {
		struct stat status;
		if (stat(*path, &status) < 0)
			status = (struct stat){.st_size = errno};
		const int64_t stamp[] = {status.st_size, (int64_t)status.st_ino,
		                         status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
		buf_add(&stamps, stamp, sizeof(stamp));
		*settled = *settled && file_had_settled(&status, moment);
	}
	return sha256_of(buf_text(&stamps), stamps.size);
}
