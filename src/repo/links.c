// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/links.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>

enum {
	MOST_LINKS = 40 // in one path, as for the kernel
};

const char *route_add(struct arena *arena, const struct tree *tree, const char *path,
                      struct route *route)
{
	const char *done = "";
	unsigned passed = 0;

	while (*(path += strspn(path, "/"))) {
		const char *name = arena_strndup(arena, path, strcspn(path, "/"));
		const char *next = path_clean(arena, path_join(arena, done, name));

		if (path_inside(next, ".."))
			return NULL;

		const char *target =
			link_target(arena, AT_FDCWD, path_join(arena, tree->root, next));

		path += strlen(name);
		if (!target) {
			done = streq(next, ".") ? "" : next;
			continue;
		}
		strv_add_once(arena, &route->links, next);
		if (*target == '/' || ++passed > MOST_LINKS)
			return NULL;
		path = arena_printf(arena, "%s/%s", target, path);
	}
	if (passed)
		strv_add_once(arena, &route->ends, done);
	return done;
}

struct entries {
	struct arena *arena;
	bool only_links;
	strv paths;
};

static struct error *add_entry(void *context, struct walk_entry *entry)
{
	struct entries *entries = context;
	mode_t mode = entry->status.st_mode;

	if (entries->only_links ? S_ISLNK(mode) : !S_ISDIR(mode))
		vec_push(entries->arena, &entries->paths,
		         arena_strdup(entries->arena, entry->path));
	return NULL;
}

strv tree_entries_below(struct arena *arena, const struct tree *tree, const char *folder,
                        bool only_links)
{
	struct entries entries = {arena, only_links};
	const char *path = path_join(arena, tree->root, folder);

	// Whoever needs what cannot be read says so.
	if (is_folder(path))
		error_free(folder_walk(path, add_entry, &entries));
	return entries.paths;
}

void route_add_all(struct arena *arena, const struct tree *tree, const char *path,
                   struct route *route)
{
	strv paths = {0}, walked = {0};

	vec_push(arena, &paths, path);
	for (size_t i = 0; i < paths.n; i++) {
		const char *end = route_add(arena, tree, paths.v[i], route);

		if (!end || strv_has(&walked, end))
			continue;

		strv links = tree_entries_below(arena, tree, end, true);

		vec_push(arena, &walked, end);
		vec_each (link, &links)
			vec_push(arena, &paths, path_join(arena, end, *link));
	}
}
