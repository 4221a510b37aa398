// SPDX-License-Identifier: GPL-2.0-or-later
// A change behind a symlink is a change of what the link stands for.
#include "plan/since.h"

#include "channel/lock.h"
#include "repo/links.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

// A path that is a link, or lies behind one.
struct alias {
	const char *path;
	const char *end; // or NULL
	struct route route;
};

typedef VEC(struct alias) aliases;

static bool is_below_any(const strv *folders, const char *path)
{
	vec_each (folder, folders)
		if (!**folder || path_inside(path, *folder))
			return true;
	return false;
}

static void add_alias(struct arena *arena, const struct tree *tree, const char *path, aliases *list)
{
	struct alias alias = {path};

	alias.end = route_add(arena, tree, path, &alias.route);
	if (!alias.route.links.n)
		return;
	route_add_all(arena, tree, path, &alias.route);
	vec_push(arena, list, alias);
}

static aliases find_aliases(struct arena *arena, const struct tree *tree, const strv *roots)
{
	aliases list = {0};

	vec_each (root, roots) {
		const char *end = route_add(arena, tree, *root, &(struct route){0});
		strv links = end ? tree_entries_below(arena, tree, end, true) : (strv){0};

		add_alias(arena, tree, *root, &list);
		vec_each (link, &links)
			add_alias(arena, tree, path_join(arena, *root, *link), &list);
	}
	return list;
}

// Which file behind it has changed is known only if no further link is on the way.
static void add_changes(struct arena *arena, const struct tree *tree, const struct alias *alias,
                        const strv *changed, struct map *paths)
{
	bool whole = false;

	vec_each (path, changed) {
		const char *rest = alias->end ? path_inside(*path, alias->end) : NULL;

		if (rest)
			map_put(arena, paths, path_join(arena, alias->path, rest), NULL);
		else if (strv_has(&alias->route.links, *path) ||
		         is_below_any(&alias->route.ends, *path))
			whole = true;
	}
	if (!whole)
		return;

	strv below = alias->end ? tree_entries_below(arena, tree, alias->end, false) : (strv){0};

	map_put(arena, paths, alias->path, NULL);
	vec_each (entry, &below)
		map_put(arena, paths, path_join(arena, alias->path, *entry), NULL);
}

static void watch_too(struct arena *arena, const strv *paths, strv *watched)
{
	vec_each (path, paths)
		if (!is_below_any(watched, *path))
			vec_push(arena, watched, **path ? *path : ".");
}

struct error *since_changes_below(struct arena *arena, const struct tree *first,
                                  const struct tree *tree, const char *ref, const strv *roots,
                                  strv *paths)
{
	aliases list = find_aliases(arena, tree, roots);
	strv watched = {0}, changed;
	struct map all = {0};

	watch_too(arena, roots, &watched);
	vec_each (alias, &list) {
		watch_too(arena, &alias->route.ends, &watched);
		watch_too(arena, &alias->route.links, &watched);
	}
	TRY(since_ask_git(arena, first, tree, ref, &watched, &changed));
	vec_each (path, &changed)
		map_put(arena, &all, *path, NULL);
	vec_each (alias, &list)
		add_changes(arena, tree, alias, &changed, &all);
	*paths = (strv){0};
	map_each (entry, &all)
		vec_push(arena, paths, entry->key);
	strv_sort(paths);
	return NULL;
}

struct error *since_changes(struct arena *arena, const struct workspace *workspace, const char *ref,
                            strv *paths)
{
	const struct tree *tree = workspace->trees.v[0];
	const char *config = workspace->config->path;
	strv roots = strv_words(arena, TREE_PARTS);

	config = config ? path_inside(config, tree->root) : NULL;
	vec_push(arena, &roots, config ? config : CONFIG_NAME);
	if (workspace->channels.list.n)
		vec_push(arena, &roots,
		         config && strchr(config, '/')
		                 ? path_join(arena, path_folder(arena, config), LOCK_NAME)
		                 : LOCK_NAME);
	vec_each (folder, &workspace->profile.folders) {
		const char *inside = path_inside(*folder, tree->root);

		if (inside && *inside && !is_below_any(&roots, inside))
			vec_push(arena, &roots, inside);
	}
	return since_changes_below(arena, tree, tree, ref, &roots, paths);
}
