// SPDX-License-Identifier: GPL-2.0-or-later
#include "zpkg/item.h"

#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"

#include <fnmatch.h>

struct item *item_new_folder(struct arena *arena)
{
	struct item *folder = arena_new(arena, struct item);

	*folder = (struct item){.name = "", .folder = true};
	return folder;
}

// Where the child with the first `length` bytes of `name` is, or would be.
static size_t position(const struct item *folder, const char *name, size_t length, bool *found)
{
	size_t low = 0, high = folder->children.n;

	*found = false;
	while (low < high) {
		size_t middle = low + (high - low) / 2;
		const char *other = folder->children.v[middle]->name;
		int order = strncmp(other, name, length);

		if (!order && !other[length]) {
			*found = true;
			return middle;
		}
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct item *find_child(const struct item *folder, const char *name, size_t length)
{
	bool found;
	size_t at = position(folder, name, length, &found);

	return found ? folder->children.v[at] : NULL;
}

struct item *item_find(const struct item *folder, const char *path)
{
	while (folder && *path) {
		size_t length = strcspn(path, "/");

		folder = find_child(folder, path, length);
		path += length + (path[length] == '/');
	}
	return (struct item *)folder;
}

static void match_children(struct arena *arena, struct match parent, const char *pattern,
                           matches *found)
{
	struct item *literal = item_find(parent.item, pattern);

	if (literal) {
		vec_push(arena, found,
		         (struct match){literal, path_join(arena, parent.path, pattern)});
		return;
	}
	vec_each (child, &parent.item->children)
		if (fnmatch(pattern, (*child)->name, FNM_PERIOD) == 0)
			vec_push(arena, found,
			         (struct match){*child,
			                        path_join(arena, parent.path, (*child)->name)});
}

matches item_glob(struct arena *arena, struct item *folder, const char *pattern)
{
	strv parts = strv_split(arena, pattern, '/');
	matches found = {0};

	vec_push(arena, &found, (struct match){folder, ""});
	vec_each (part, &parts) {
		matches parents = found;

		found = (matches){0};
		vec_each (parent, &parents)
			match_children(arena, *parent, *part, &found);
	}
	return found;
}

static void add_files(struct arena *arena, struct item *item, const char *path, matches *files)
{
	if (!item->folder)
		vec_push(arena, files, (struct match){item, path});
	vec_each (child, &item->children)
		add_files(arena, *child, path_join(arena, path, (*child)->name), files);
}

matches item_files(struct arena *arena, struct item *item, const char *path)
{
	matches files = {0};

	add_files(arena, item, path, &files);
	return files;
}

static struct error *put_child(struct arena *arena, struct item *folder, struct item *item)
{
	bool found;
	size_t at = position(folder, item->name, strlen(item->name), &found);

	if (!found) {
		vec_push(arena, &folder->children, item);
		memmove(&folder->children.v[at + 1], &folder->children.v[at],
		        (folder->children.n - 1 - at) * sizeof(struct item *));
		folder->children.v[at] = item;
		return NULL;
	}

	struct item *there = folder->children.v[at];

	if (there->folder != item->folder)
		return error_new("'%s' would be both a file and a folder", item->name);
	if (!item->folder) {
		folder->children.v[at] = item;
		return NULL;
	}
	vec_each (component, &item->components)
		vec_push(arena, &there->components, *component);
	vec_each (child, &item->children)
		TRY(put_child(arena, there, *child));
	return NULL;
}

struct error *item_put(struct arena *arena, struct item *folder, const char *path,
                       struct item *item)
{
	for (const char *slash; (slash = strchr(path, '/')); path = slash + 1) {
		const char *name = arena_strndup(arena, path, (size_t)(slash - path));
		struct item *there = find_child(folder, name, strlen(name));
		struct item *next = there && there->folder ? there : item_new_folder(arena);

		next->name = name;
		if (next != there)
			TRY(put_child(arena, folder, next));
		folder = next;
	}
	item->name = arena_strdup(arena, path);
	return put_child(arena, folder, item);
}

struct error *item_put_text(struct arena *arena, struct item *folder, const char *path,
                            const char *text)
{
	struct item *file = arena_new(arena, struct item);

	file->text = text;
	return item_put(arena, folder, path, file);
}

struct item *item_clone(struct arena *arena, const struct item *item)
{
	struct item *clone = arena_new(arena, struct item);

	*clone = (struct item){
		.name = item->name,
		.folder = item->folder,
		.executable = item->executable,
		.root = item->root,
		.path = item->path,
		.text = item->text,
		.fault = item->fault,
	};
	return clone;
}

struct error *copier_enter(struct copier *copier)
{
	if (++copier->count > limit_get(LIMIT_UNPACK_FILES))
		return limit_error(LIMIT_UNPACK_FILES, "the component has too many files");
	if (copier->depth >= limit_get(LIMIT_NESTING))
		return limit_error(LIMIT_NESTING, "the component's folders are too deep");
	copier->depth++;
	return NULL;
}

void copier_leave(struct copier *copier)
{
	copier->depth--;
}

static struct error *copy_children(struct copier *copier, const struct item *item, items *copies)
{
	vec_each (child, &item->children) {
		struct item *copied = NULL;

		TRY(item_copy(copier, *child, &copied));
		vec_push(copier->arena, copies, copied);
	}
	return NULL;
}

struct error *item_copy(struct copier *copier, const struct item *item, struct item **copy)
{
	*copy = item_clone(copier->arena, item);
	TRY(copier_enter(copier));

	struct error *error = copy_children(copier, item, &(*copy)->children);

	copier_leave(copier);
	return error;
}
