// SPDX-License-Identifier: GPL-2.0-or-later
#include "zpkg/disk.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <fcntl.h>
#include <unistd.h>

struct scan {
	struct copier copier;
	const char *root, *real_root;
	const strv *skipped;
	struct item *top;
	items links;
};

static bool is_clutter(const char *name, bool folder)
{
	static const char *const folders[] = {"CVS", "RCS",  "SCCS",       ".svn",
	                                      ".hg", ".bzr", "__pycache__"};
	static const char *const any[] = {".cvsignore",     ".git",        ".gitignore",
	                                  ".gitattributes", ".gitmodules", ".hgignore",
	                                  ".bzrignore"};

	for (size_t i = 0; folder && i < ARRAY_SIZE(folders); i++)
		if (streq(name, folders[i]))
			return true;
	for (size_t i = 0; i < ARRAY_SIZE(any); i++)
		if (streq(name, any[i]))
			return true;
	return false;
}

static struct error *visit(void *context, struct walk_entry *entry)
{
	struct scan *scan = context;
	struct arena *arena = scan->copier.arena;
	mode_t mode = entry->status.st_mode;

	entry->skip = is_clutter(entry->name, S_ISDIR(mode)) ||
	              strv_has(scan->skipped, path_join(arena, scan->real_root, entry->path));
	if (entry->skip)
		return NULL;

	struct item *item = arena_new(arena, struct item);

	*item = (struct item){
		.folder = S_ISDIR(mode),
		.executable = S_ISREG(mode) && (mode & S_IXUSR),
		.root = scan->root,
		.path = arena_strdup(arena, entry->path),
	};
	if (!utf8_valid(entry->name, strlen(entry->name))) {
		item->fault = "has a name that is not UTF-8";
		item->folder = false;
		entry->skip = true;
	} else if (S_ISLNK(mode)) {
		item->fault = "is a symlink that dangles, loops or leads out of the component";
		vec_push(arena, &scan->links, item);
	} else if (!S_ISDIR(mode) && !S_ISREG(mode)) {
		item->fault = "is neither a file nor a folder";
	}
	return item_put(arena, scan->top, entry->path, item);
}

// A link to a folder above itself gets a copy that still holds the link, with its fault.
static struct error *resolve_link(struct scan *scan, struct item *link, bool to_folder)
{
	autofree char *real = realpath(path_join(scan->copier.arena, scan->root, link->path), NULL);
	const char *inside = real ? path_inside(real, scan->real_root) : NULL;
	const struct item *target = inside ? item_find(scan->top, inside) : NULL;
	struct item *copy = NULL;

	if (!target || target->folder != to_folder)
		return NULL;
	TRY(item_copy(&scan->copier, target, &copy));
	copy->name = link->name;
	*link = *copy;
	return NULL;
}

struct error *item_scan(struct arena *arena, const char *root, const strv *skipped,
                        struct item **folder)
{
	autofree char *real_root = realpath(root, NULL);
	struct scan scan = {{.arena = arena},       root, real_root, skipped,
	                    item_new_folder(arena), {0}};

	*folder = scan.top;
	if (!real_root)
		return error_errno("cannot open %s", root);
	TRY(error_wrap(folder_walk(root, visit, &scan), "in %s", root));
	vec_each (link, &scan.links)
		TRY(resolve_link(&scan, *link, false));
	vec_each (link, &scan.links)
		if ((*link)->fault)
			TRY(resolve_link(&scan, *link, true));
	return NULL;
}

struct error *item_open(const struct item *file, int *fd)
{
	autoclose int root = open(file->root, O_PATH | O_DIRECTORY | O_CLOEXEC);

	*fd = root < 0 ? -1 : open_beneath(root, file->path, O_RDONLY | O_NONBLOCK);
	return *fd < 0 ? error_errno("cannot open %s/%s", file->root, file->path) : NULL;
}

static struct error *write_file(const struct item *file, const char *path)
{
	autoclose int from = -1, to = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (to < 0 || fchmod(to, file->executable ? 0755 : 0644) < 0)
		return error_errno("cannot create %s", path);
	if (file->text) {
		TRY(write_all(to, file->text, strlen(file->text), path));
	} else {
		TRY(item_open(file, &from));
		TRY(copy_fd(from, to, path));
	}
	return close(take_fd(&to)) < 0 ? error_errno("cannot write %s", path) : NULL;
}

struct error *item_write(const struct item *item, const char *path)
{
	autoarena struct arena scratch = {0};

	if (item->fault)
		return NULL;
	if (!item->folder)
		return write_file(item, path);
	if (mkdir(path, 0755) < 0 || chmod(path, 0755) < 0)
		return error_errno("cannot create %s", path);
	vec_each (child, &item->children)
		TRY(item_write(*child, path_join(&scratch, path, (*child)->name)));
	return NULL;
}
