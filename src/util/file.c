// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/file.h"

#include "util/folder.h"
#include "util/path.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

struct error *write_all(int fd, const void *bytes, size_t size, const char *name)
{
	for (size_t done = 0; done < size;) {
		ssize_t count =
			TEMP_FAILURE_RETRY(write(fd, (const char *)bytes + done, size - done));

		if (count < 0)
			return error_errno("cannot write %s", name);
		done += (size_t)count;
	}
	return NULL;
}

ssize_t read_some(int fd, struct buf *buf)
{
	char *room = buf_reserve(buf, 8 << 10);
	ssize_t count = TEMP_FAILURE_RETRY(read(fd, room, buf->capacity - buf->size - 1));

	if (count > 0)
		buf_resize(buf, buf->size + (size_t)count);
	return count;
}

struct error *read_all(int fd, struct buf *buf, const char *name)
{
	ssize_t count;

	while ((count = read_some(fd, buf)) > 0)
		continue;
	return count < 0 ? error_errno("cannot read %s", name) : NULL;
}

struct error *read_limited(int fd, struct buf *buf, enum limit limit)
{
	struct stat status;

	if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode))
		return error_new("this is not a regular file");
	if ((uint64_t)status.st_size > limit_get(limit))
		return limit_error(limit, "the file is too large");
	buf_reserve(buf, (size_t)status.st_size + (8 << 10));
	return read_all(fd, buf, "the file");
}

struct error *copy_fd(int from, int to, const char *name)
{
	autobuf struct buf block = {0};
	ssize_t count;

	// Whatever stops the kernel's own copy, the plain loop goes on from there or reports it.
	while (copy_file_range(from, NULL, to, NULL, 1 << 30, 0) > 0)
		continue;
	buf_reserve(&block, 64 << 10);
	while ((count = read_some(from, &block)) > 0) {
		TRY(write_all(to, block.data, block.size, name));
		buf_resize(&block, 0);
	}
	return count < 0 ? error_errno("cannot copy to %s", name) : NULL;
}

bool file_exists(const char *path)
{
	struct stat status;

	return lstat(path, &status) == 0;
}

struct error *file_read(const char *path, struct buf *buf)
{
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC);

	return fd < 0 ? error_errno("cannot open %s", path) : read_all(fd, buf, path);
}

static int open_confined(int folder, const char *path, int flags, uint64_t resolve)
{
	struct open_how how = {
		.flags = (unsigned)flags | O_CLOEXEC,
		.resolve = resolve | RESOLVE_NO_MAGICLINKS,
	};
	long fd;

	// EAGAIN: a rename elsewhere made the kernel unsure about a "..".
	do
		fd = syscall(SYS_openat2, folder, path, &how, sizeof(how));
	while (fd < 0 && (errno == EAGAIN || errno == EINTR));
	return (int)fd;
}

int open_beneath(int folder, const char *path, int flags)
{
	return open_confined(folder, path, flags, RESOLVE_BENEATH);
}

int open_in_root(int folder, const char *path, int flags)
{
	return open_confined(folder, path, flags, RESOLVE_IN_ROOT);
}

static const char *path_of_fd(struct arena *arena, int fd)
{
	return link_target(arena, AT_FDCWD, arena_printf(arena, "/proc/self/fd/%d", fd));
}

const char *path_below_fd(struct arena *arena, int folder, int fd)
{
	const char *top = path_of_fd(arena, folder), *path = path_of_fd(arena, fd);

	return top && path ? path_inside(path, top) : NULL;
}

static struct error *read_beneath(const char *root, const char *path, struct buf *buf)
{
	autoclose int folder = open(root, O_PATH | O_DIRECTORY | O_CLOEXEC);
	autoclose int fd = folder < 0 ? -1 : open_beneath(folder, path, O_RDONLY | O_NONBLOCK);

	if (fd < 0 && errno == EXDEV)
		return error_advise(error_new("a symlink leads out of %s", root),
		                    "use a copy, or a relative link that stays inside");
	if (fd < 0 && errno == ENOTDIR)
		errno = ENOENT;
	return fd < 0 ? error_errno("cannot open the file")
	              : read_limited(fd, buf, LIMIT_FILE_SIZE);
}

static struct error *locate(struct error *error, const char *root, const char *path)
{
	autoarena struct arena scratch = {0};

	return error ? error_locate(error, (struct place){path_join(&scratch, root, path), 0})
	             : NULL;
}

struct error *file_read_beneath(const char *root, const char *path, struct buf *buf)
{
	return locate(read_beneath(root, path, buf), root, path);
}

struct error *file_read_text(struct arena *arena, const char *root, const char *path,
                             const char **text)
{
	autobuf struct buf bytes = {0};
	autoerror struct error *error = file_read_beneath(root, path, &bytes);

	*text = NULL;
	if (error)
		return error->code == ENOENT ? NULL : error_take(&error);
	return text_decode(arena, buf_text(&bytes), bytes.size, path_join(arena, root, path), text);
}

struct error *file_read_utf8(struct arena *arena, const char *root, const char *path,
                             const char **text)
{
	TRY(file_read_text(arena, root, path, text));
	return text_expect_utf8(*text ? *text : "",
	                        (struct place){path_join(arena, root, path), 1});
}

struct error *new_file_open(struct new_file *file, const char *path, mode_t mode)
{
	autoarena struct arena scratch = {0};
	const char *folder = path_folder(&scratch, path);

	TRY(folder_make(folder));
	*file = (struct new_file){
		.path = xstrdup(path),
		.temporary = xasprintf("%s/" NEW_FILE_PREFIX "XXXXXX", folder),
	};
	file->fd = mkostemp(file->temporary, O_CLOEXEC);
	if (file->fd < 0 || fchmod(file->fd, mode) < 0)
		return error_errno("cannot create %s", path);
	return NULL;
}

struct error *new_file_commit(struct new_file *file)
{
	// Network file systems report a full disk only at close().
	if (close(take_fd(&file->fd)) < 0 || rename(file->temporary, file->path) < 0) {
		struct error *error = error_errno("cannot write %s", file->path);

		unlink(file->temporary);
		return error;
	}
	return NULL;
}

void new_file_discard(struct new_file *file)
{
	if (file->temporary && file->fd >= 0) {
		unlink(file->temporary);
		close_fd(&file->fd);
	}
	free(file->path);
	free(file->temporary);
	*file = NEW_FILE;
}

struct error *file_write(const char *path, const void *bytes, size_t size)
{
	autodiscard struct new_file file = NEW_FILE;

	TRY(new_file_open(&file, path, 0644));
	TRY(write_all(file.fd, bytes, size, path));
	return new_file_commit(&file);
}

struct error *file_copy(const char *from, const char *to)
{
	autoclose int source = open(from, O_RDONLY | O_CLOEXEC);
	autodiscard struct new_file copy = NEW_FILE;

	if (source < 0)
		return error_errno("cannot open %s", from);
	TRY(new_file_open(&copy, to, 0644));
	TRY(copy_fd(source, copy.fd, to));
	return new_file_commit(&copy);
}

bool file_exchange(const char *one, const char *other)
{
	// musl has no renameat2().
	return syscall(SYS_renameat2, AT_FDCWD, one, AT_FDCWD, other, RENAME_EXCHANGE) == 0;
}

struct error *file_write_lightly(const char *path, const void *bytes, size_t size)
{
	autodiscard struct new_file file = NEW_FILE;
	struct stat status;

	TRY(new_file_open(&file, path, 0644));
	TRY(write_all(file.fd, bytes, size, path));
	// ext4 writes a file out when it is renamed over another, but not when the two are swapped.
	// The old one is then discarded under the temporary name.
	if (lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
	    file_exchange(file.temporary, path))
		return NULL;
	return new_file_commit(&file);
}

const char *link_target(struct arena *arena, int folder, const char *name)
{
	char text[PATH_MAX]; // Linux stores no longer target
	ssize_t length = readlinkat(folder, name, text, sizeof(text));

	return length < 0 ? NULL : arena_strndup(arena, text, length);
}
