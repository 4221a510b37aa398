// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/folder.h"

#include "util/path.h"
#include "util/str.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
	OPEN_FOLDER = O_RDONLY | O_DIRECTORY | O_CLOEXEC
};

bool is_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

struct error *folder_make(const char *path)
{
	autoarena struct arena scratch = {0};

	if (is_folder(path))
		return NULL;

	const char *parent = path_folder(&scratch, path);

	if (errno == ENOENT && !streq(parent, path))
		TRY(folder_make(parent));
	if (mkdir(path, 0777) < 0 && (errno != EEXIST || !is_folder(path)))
		return error_errno("cannot create the folder %s", path);
	return NULL;
}

// Takes the descriptor, or -1 with errno.
static struct error *list_starting(struct arena *arena, int fd, const char *path, const char *start,
                                   strv *names)
{
	autoclose int own = fd;
	DIR *folder = own < 0 ? NULL : fdopendir(own);

	*names = (strv){0};
	if (!folder)
		return error_errno("cannot list %s", path);
	take_fd(&own);
	for (const struct dirent *entry; errno = 0, (entry = readdir(folder));)
		if (starts_with(entry->d_name, start) && !streq(entry->d_name, ".") &&
		    !streq(entry->d_name, ".."))
			vec_push(arena, names, arena_strdup(arena, entry->d_name));

	struct error *error = errno ? error_errno("cannot list %s", path) : NULL;

	closedir(folder);
	strv_sort(names);
	return error;
}

struct error *folder_list_fd(struct arena *arena, int fd, const char *path, strv *names)
{
	return folder_list_and_close(arena, openat(fd, ".", OPEN_FOLDER), path, names);
}

struct error *folder_list_and_close(struct arena *arena, int fd, const char *path, strv *names)
{
	return list_starting(arena, fd, path, "", names);
}

struct error *folder_list(struct arena *arena, const char *path, strv *names)
{
	return folder_list_starting(arena, path, "", names);
}

struct error *folder_list_starting(struct arena *arena, const char *path, const char *start,
                                   strv *names)
{
	int fd = open(path, OPEN_FOLDER);

	*names = (strv){0};
	if (fd < 0 && (errno == ENOENT || errno == ENOTDIR))
		return NULL;
	return list_starting(arena, fd, path, start, names);
}

static struct error *walk(int fd, const char *path, walk_visitor *visit, void *context)
{
	autoarena struct arena scratch = {0};
	strv names;

	if (strlen(path) >= PATH_MAX)
		return error_new("the path %.80s... is too long", path);
	TRY(folder_list_fd(&scratch, fd, *path ? path : ".", &names));
	vec_each (name, &names) {
		struct walk_entry entry = {
			.folder = fd, .name = *name, .path = path_join(&scratch, path, *name)};

		if (fstatat(fd, *name, &entry.status, AT_SYMLINK_NOFOLLOW) < 0)
			return error_errno("cannot examine %s", entry.path);
		TRY(visit(context, &entry));
		if (!S_ISDIR(entry.status.st_mode) || entry.skip)
			continue;

		autoclose int child = openat(fd, *name, OPEN_FOLDER | O_NOFOLLOW);

		if (child < 0)
			return error_errno("cannot open %s", entry.path);
		TRY(walk(child, entry.path, visit, context));
	}
	return NULL;
}

struct error *folder_walk(const char *root, walk_visitor *visit, void *context)
{
	autoclose int fd = open(root, OPEN_FOLDER);

	return fd < 0 ? error_errno("cannot open %s", root) : walk(fd, "", visit, context);
}

struct error *folder_walk_fd(int root, walk_visitor *visit, void *context)
{
	return walk(root, "", visit, context);
}

static struct error *remove_at(int parent, const char *name, const char *path)
{
	autoarena struct arena scratch = {0};
	struct stat status;
	strv names;

	if (fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW) < 0)
		return errno == ENOENT ? NULL : error_errno("cannot remove %s", path);
	if (S_ISDIR(status.st_mode)) {
		// If this fails, what needed it fails next, with the better message.
		if ((status.st_mode & S_IRWXU) != S_IRWXU)
			fchmodat(parent, name, S_IRWXU, 0);

		autoclose int fd = openat(parent, name, OPEN_FOLDER | O_NOFOLLOW);

		if (fd < 0)
			return errno == ENOENT ? NULL : error_errno("cannot remove %s", path);
		TRY(folder_list_fd(&scratch, fd, path, &names));
		vec_each (child, &names)
			TRY(remove_at(fd, *child, path_join(&scratch, path, *child)));
	}
	if (unlinkat(parent, name, S_ISDIR(status.st_mode) ? AT_REMOVEDIR : 0) < 0 &&
	    errno != ENOENT)
		return error_errno("cannot remove %s", path);
	return NULL;
}

struct error *folder_remove(const char *path)
{
	return remove_at(AT_FDCWD, path, path);
}

struct error *folder_remove_at(int parent, const char *name)
{
	return remove_at(parent, name, name);
}

bool folder_is_full(const char *path)
{
	const uint64_t nearly_full = 1 << 20; // bytes
	struct statvfs disk;

	if (statvfs(path, &disk) < 0)
		return false;
	// A total of 0 means that the file system sets no bound.
	return (disk.f_blocks && disk.f_bavail * disk.f_frsize < nearly_full) ||
	       (disk.f_files && !disk.f_favail);
}
