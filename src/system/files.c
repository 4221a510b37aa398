// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/files.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

bool system_is_in_root(const struct system *system, const char *path)
{
	autoarena struct arena scratch = {0};

	if (!system->root.folder)
		return false;
	vec_each (folder, &system->exposed)
		if (path_inside(path, *folder) && path_inside(path_clean(&scratch, path), *folder))
			return false;
	return true;
}

static int open_with(const struct system *system, const char *path, int flags)
{
	return system_is_in_root(system, path) ? open_in_root(system->root.fd, path, flags)
	                                       : open(path, flags | O_CLOEXEC);
}

static bool examine(const struct system *system, const char *path, bool follow, struct stat *status)
{
	if (!system_is_in_root(system, path))
		return fstatat(AT_FDCWD, path, status, follow ? 0 : AT_SYMLINK_NOFOLLOW) == 0;

	autoclose int fd = open_in_root(system->root.fd, path, O_PATH | (follow ? 0 : O_NOFOLLOW));

	return fd >= 0 && fstat(fd, status) == 0;
}

bool system_stat(const struct system *system, const char *path, struct stat *status)
{
	return examine(system, path, true, status);
}

bool system_lstat(const struct system *system, const char *path, struct stat *status)
{
	return examine(system, path, false, status);
}

int system_open_file(const struct system *system, const char *path)
{
	struct stat status;

	// Merely opening a device can have an effect.
	if (!system_stat(system, path, &status))
		return -1;
	if (S_ISREG(status.st_mode))
		return open_with(system, path, O_RDONLY | O_NONBLOCK);
	errno = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
	return -1;
}

struct error *system_read(const struct system *system, const char *path, struct buf *buf)
{
	autoclose int fd = system_open_file(system, path);

	return fd < 0 ? error_errno("cannot open %s", path)
	              : error_wrap(read_limited(fd, buf, LIMIT_LIST_SIZE), "cannot read %s", path);
}

void system_read_if_there(const struct system *system, const char *path, struct buf *buf)
{
	autoarena struct arena scratch = {0};
	autoerror struct error *error = system_read(system, path, buf);

	if (error && !error->code)
		log_warning("%s", error_text(&scratch, error));
}

bool system_exists(const struct system *system, const char *path)
{
	struct stat status;

	return system_lstat(system, path, &status);
}

bool system_is_folder(const struct system *system, const char *path)
{
	struct stat status;

	return system_stat(system, path, &status) && S_ISDIR(status.st_mode);
}

bool system_is_program(const struct system *system, const char *path)
{
	struct stat status;

	// access() would also ask how the root's disk is mounted.
	return system_stat(system, path, &status) && S_ISREG(status.st_mode) &&
	       (system_is_in_root(system, path) ? (status.st_mode & 0111) != 0
	                                        : access(path, X_OK) == 0);
}

strv system_list(struct arena *arena, const struct system *system, const char *path)
{
	autoclose int fd = open_with(system, path, O_PATH | O_DIRECTORY);
	strv names = {0};

	if (fd >= 0)
		error_free(folder_list_fd(arena, fd, path, &names));
	return names;
}

const char *system_real_path(struct arena *arena, const struct system *system, const char *path)
{
	if (!system_is_in_root(system, path)) {
		autofree char *real = realpath(path, NULL);

		return real ? arena_strdup(arena, real) : NULL;
	}

	autoclose int fd = open_in_root(system->root.fd, path, O_PATH);
	const char *inside = fd < 0 ? NULL : path_below_fd(arena, system->root.fd, fd);

	return inside ? arena_printf(arena, "/%s", inside) : NULL;
}

const char *system_search(struct arena *arena, const struct system *system, const char *name,
                          const char *search_path)
{
	strv folders = strv_split(arena, search_path, ':');

	vec_each (folder, &folders) {
		const char *path = path_join(arena, *folder, name);

		if (**folder == '/' && system_is_program(system, path))
			return path;
	}
	return NULL;
}
