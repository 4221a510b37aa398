// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/archive.h"

#include "cache/cache.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
	BLOCK_SIZE = 128 << 10,
	NOBODY = 65534,
};

struct transport {
	struct arena *arena;
	struct archive *archive;
	struct archive_entry *entry;
	struct map linked; // when writing: an inode -> the first path that had it

	int root; // when reading, like the rest
	uint64_t files, bytes;
	VEC(struct late_mode {
		const char *path;
		mode_t mode;
	}) folders;
};

static void transport_free(struct transport *transport)
{
	archive_free(transport->archive);
	archive_entry_free(transport->entry);
	close_fd(&transport->root);
}

static struct error *check(const struct transport *transport, la_ssize_t result)
{
	const char *text = archive_error_string(transport->archive);

	return result >= 0 ? NULL : error_new("%s", text ? text : "it is cut short");
}

static struct error *write_content(const struct transport *transport, const struct walk_entry *file)
{
	autoclose int fd =
		openat(file->folder, file->name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	autofree char *block = xmalloc(BLOCK_SIZE);
	ssize_t size = -1;

	while (fd >= 0 && (size = read(fd, block, BLOCK_SIZE)) > 0)
		TRY(check(transport, archive_write_data(transport->archive, block, size)));
	return size < 0 ? error_errno("cannot read %s", file->path) : NULL;
}

static struct error *write_member(void *context, struct walk_entry *file)
{
	struct transport *transport = context;
	struct archive_entry *entry = archive_entry_clear(transport->entry);
	const char *first = NULL;

	archive_entry_copy_pathname(entry, file->path);
	archive_entry_set_mode(entry, file->status.st_mode);
	archive_entry_set_mtime(entry, file->status.st_mtime, 0);
	if (S_ISLNK(file->status.st_mode)) {
		const char *target = link_target(transport->arena, file->folder, file->name);

		if (!target)
			return error_errno("cannot read %s", file->path);
		archive_entry_copy_symlink(entry, target);
	} else if (S_ISREG(file->status.st_mode) && file->status.st_nlink > 1) {
		const char *inode =
			arena_printf(transport->arena, "%ju", (uintmax_t)file->status.st_ino);

		if (!(first = map_get(&transport->linked, inode)))
			map_put(transport->arena, &transport->linked, inode,
			        arena_strdup(transport->arena, file->path));
	}

	bool has_content = S_ISREG(file->status.st_mode) && !first;

	if (first)
		archive_entry_copy_hardlink(entry, first);
	archive_entry_set_size(entry, has_content ? file->status.st_size : 0);
	TRY(check(transport, archive_write_header(transport->archive, entry)));
	return has_content ? write_content(transport, file) : NULL;
}

// GNU's format stores a name as its bytes, whatever the locale.
struct error *result_archive_write(const char *folder, const char *log, int fd)
{
	autoarena struct arena scratch = {0};
	CLEANUP(transport_free)
	struct transport transport = {&scratch, archive_write_new(), archive_entry_new(),
	                              .root = -1};
	struct walk_entry last = {AT_FDCWD, log, CACHE_LOG};

	if (!transport.archive || !transport.entry)
		out_of_memory();
	TRY(check(&transport, archive_write_set_format_gnutar(transport.archive)));
	TRY(check(&transport, archive_write_add_filter_zstd(transport.archive)));
	TRY(check(&transport, archive_write_set_bytes_in_last_block(transport.archive, 1)));
	TRY(check(&transport, archive_write_open_fd(transport.archive, fd)));
	TRY(folder_walk(folder, write_member, &transport));
	if (log && lstat(log, &last.status) == 0 && S_ISREG(last.status.st_mode))
		TRY(write_member(&transport, &last));
	return check(&transport, archive_write_close(transport.archive));
}

// The folder that holds a path, reached through no symlink.
static int open_parent(const struct transport *transport, const char *path)
{
	autoarena struct arena scratch = {0};
	struct open_how how = {.flags = O_PATH | O_DIRECTORY | O_CLOEXEC,
	                       .resolve = RESOLVE_BENEATH | RESOLVE_NO_SYMLINKS};

	return (int)syscall(SYS_openat2, transport->root, path_folder(&scratch, path), &how,
	                    sizeof(how));
}

static bool belongs(const char *path, mode_t type, bool is_hard_link)
{
	if (starts_with(path, "image/") || starts_with(path, "products/"))
		return !streq(path_base(path), "..");
	if (streq(path, "image") || streq(path, "products"))
		return type == AE_IFDIR && !is_hard_link;
	return (streq(path, "facts") || streq(path, CACHE_LOG)) && type == AE_IFREG &&
	       !is_hard_link;
}

// As after a build, root does not own the files. So a setuid bit gives nobody root's rights.
static struct error *disown(int folder, const char *name, const char *path, mode_t mode)
{
	if (geteuid() == 0 && fchownat(folder, name, NOBODY, NOBODY, AT_SYMLINK_NOFOLLOW) < 0 &&
	    S_ISREG(mode) && (mode & (S_ISUID | S_ISGID)))
		return error_errno("cannot give away %s", path);
	return NULL;
}

static struct error *read_content(struct transport *transport, struct archive_entry *entry,
                                  int folder, const char *path)
{
	autoclose int fd =
		openat(folder, path_base(path), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	const struct timespec times[] = {{.tv_nsec = UTIME_OMIT},
	                                 {.tv_sec = archive_entry_mtime(entry)}};
	autofree char *block = xmalloc(BLOCK_SIZE);
	la_ssize_t size;

	if (fd < 0)
		return error_errno("cannot create %s", path);
	while ((size = archive_read_data(transport->archive, block, BLOCK_SIZE)) > 0) {
		if ((transport->bytes += size) > limit_get(LIMIT_UNPACK_SIZE))
			return limit_error(LIMIT_UNPACK_SIZE, "the content is too large");
		TRY(write_all(fd, block, size, path));
	}
	TRY(check(transport, size));
	TRY(disown(folder, path_base(path), path, archive_entry_mode(entry)));
	if (fchmod(fd, archive_entry_perm(entry) & ALLPERMS) < 0 || futimens(fd, times) < 0 ||
	    close(take_fd(&fd)) < 0)
		return error_errno("cannot write %s", path);
	return NULL;
}

static struct error *read_member(struct transport *transport, struct archive_entry *entry)
{
	const char *stored = archive_entry_pathname(entry), *linked = archive_entry_hardlink(entry);
	const char *path = path_clean(transport->arena, stored ? stored : ""),
		   *name = path_base(path);
	const char *target = archive_entry_symlink(entry);
	mode_t type = archive_entry_filetype(entry);
	autoclose int folder = open_parent(transport, path);
	int status;

	if (++transport->files > limit_get(LIMIT_UNPACK_FILES))
		return limit_error(LIMIT_UNPACK_FILES, "there are too many files");
	if (folder < 0 || !belongs(path, type, linked))
		return error_new("%s has no place in a result", path);
	if (linked) {
		autoclose int from = open_parent(transport, linked);

		status = linkat(from, path_base(linked), folder, name, 0);
	} else if (type == AE_IFREG) {
		return read_content(transport, entry, folder, path);
	} else if (type == AE_IFLNK) {
		status = symlinkat(target ? target : "", folder, name);
	} else if (type == AE_IFDIR || type == AE_IFIFO) {
		status = (type == AE_IFDIR ? mkdirat : mkfifoat)(folder, name, 0700);
		vec_push(transport->arena, &transport->folders,
		         (struct late_mode){path, archive_entry_perm(entry) & ALLPERMS});
	} else {
		return error_new("%s is a device or a socket", path);
	}
	if (status < 0)
		return error_errno("cannot create %s", path);
	return linked ? NULL : disown(folder, name, path, type);
}

struct error *result_archive_extract(int fd, const char *folder)
{
	autoarena struct arena scratch = {0};
	CLEANUP(transport_free)
	struct transport transport = {&scratch, archive_read_new(),
	                              .root = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC)};
	struct archive_entry *entry;
	int result;

	if (!transport.archive)
		out_of_memory();
	if (transport.root < 0)
		return error_errno("cannot open %s", folder);
	TRY(check(&transport, archive_read_support_format_tar(transport.archive)));
	TRY(check(&transport, archive_read_support_filter_zstd(transport.archive)));
	TRY(check(&transport, archive_read_open_fd(transport.archive, fd, BLOCK_SIZE)));
	while ((result = archive_read_next_header(transport.archive, &entry)) == ARCHIVE_OK)
		TRY(read_member(&transport, entry));
	TRY(check(&transport, result));
	// A folder gets its mode once it is full, and before the one that holds it. Nothing has
	// taken its place, since no member replaces another.
	for (size_t i = transport.folders.n; i-- > 0;)
		if (fchmodat(transport.root, transport.folders.v[i].path,
		             transport.folders.v[i].mode, 0) < 0)
			return error_errno("cannot write %s", transport.folders.v[i].path);
	return NULL;
}
