// SPDX-License-Identifier: GPL-2.0-or-later
// libarchive only reads here. Its own writer would have to refuse every link in a path, but a layer
// may well put lib/x behind a link that leads to /usr/lib.
#include "root/extract.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/map.h"
#include "util/path.h"
#include "util/str.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#define WHITEOUT ".wh."
#define OPAQUE WHITEOUT WHITEOUT ".opq"

enum {
	BLOCK_SIZE = 128 << 10,
	TAR_BLOCK_SIZE = 512,
	OPEN_FOLDER = O_PATH | O_DIRECTORY,
};

struct unpacker {
	struct extraction *extraction;
	struct archive *in;
	bool is_layer;
	// What this layer has written, which its own whiteouts spare wherever they stand in it.
	struct map own;
	struct arena arena;
};

static void unpacker_free(struct unpacker *unpacker)
{
	archive_read_free(unpacker->in);
	arena_free(&unpacker->arena);
}

mode_t extracted_permissions(mode_t mode)
{
	return (mode & 0755) | (S_ISDIR(mode) ? S_IRWXU : S_IRUSR);
}

static struct error *unreadable(struct archive *in)
{
	const char *cause = archive_error_string(in);

	return error_new("cannot read it as a tar archive: %s",
	                 cause && *cause ? cause : "it is damaged or cut short");
}

// Not "all" filters: some would run a program on the archive, outside the sandbox.
static struct error *open_input(struct unpacker *unpacker, int fd,
                                int (*support_format)(struct archive *))
{
	struct archive *in = unpacker->in = archive_read_new();

	if (!in)
		out_of_memory();
	archive_read_support_filter_bzip2(in);
	archive_read_support_filter_compress(in);
	archive_read_support_filter_gzip(in);
	archive_read_support_filter_lz4(in);
	archive_read_support_filter_lzip(in);
	archive_read_support_filter_lzma(in);
	archive_read_support_filter_xz(in);
	archive_read_support_filter_zstd(in);
	support_format(in);
	if (lseek(fd, 0, SEEK_SET) < 0)
		return error_errno("cannot read it");
	return archive_read_open_fd(in, fd, BLOCK_SIZE) < ARCHIVE_WARN ? unreadable(in) : NULL;
}

static struct error *count_file(struct extraction *extraction)
{
	if (++extraction->files > limit_get(LIMIT_UNPACK_FILES))
		return limit_error(LIMIT_UNPACK_FILES, "there are too many files");
	return NULL;
}

static struct error *count_bytes(struct extraction *extraction, uint64_t size)
{
	if (size > limit_get(LIMIT_UNPACK_SIZE) - extraction->bytes)
		return limit_error(LIMIT_UNPACK_SIZE, "the content is too large");
	extraction->bytes += size;
	return NULL;
}

// One file has several paths through links, so it is known by its folder's inode and its name.
static const char *place_of(struct arena *arena, int folder, const char *name)
{
	struct stat status = {0};

	fstat(folder, &status);
	return arena_printf(arena, "%ju/%s", (uintmax_t)status.st_ino, name);
}

static void claim(struct unpacker *unpacker, int folder, const char *name)
{
	autoarena struct arena scratch = {0};
	const char *place = unpacker->is_layer ? place_of(&scratch, folder, name) : NULL;

	if (place && !map_has(&unpacker->own, place))
		map_put(&unpacker->arena, &unpacker->own, arena_strdup(&unpacker->arena, place),
		        NULL);
}

// Through links, short paths could build a tree too deep to walk or to remove.
static struct error *make_folder(const struct unpacker *unpacker, int parent, const char *name,
                                 mode_t mode)
{
	autoarena struct arena scratch = {0};
	const char *path = path_below_fd(&scratch, unpacker->extraction->folder, parent);

	if (!path || strv_split(&scratch, path, '/').n >= limit_get(LIMIT_ROOT_DEPTH))
		return limit_error(LIMIT_ROOT_DEPTH, "its folders are nested too deeply");
	if (mkdirat(parent, name, mode) < 0 || fchmodat(parent, name, mode, 0) < 0)
		return errno == EEXIST ? error_new("%s is a link that leads to no folder", name)
		                       : error_errno("cannot create the folder %s", name);
	return NULL;
}

// Opens the folder of a path, and makes what it lacks.
static struct error *open_parent(struct unpacker *unpacker, const char *path, int *parent)
{
	autoarena struct arena scratch = {0};
	int top = unpacker->extraction->folder;

	*parent = open_in_root(top, ".", OPEN_FOLDER);
	for (const char *name = path, *end; *parent >= 0 && (end = strchr(name, '/'));
	     name = end + 1) {
		const char *part = arena_strndup(&scratch, name, (size_t)(end - name));
		const char *so_far = arena_strndup(&scratch, path, (size_t)(end - path));
		autoclose int above = take_fd(parent);

		claim(unpacker, above, part);
		*parent = open_in_root(top, so_far, OPEN_FOLDER);
		if (*parent >= 0 || errno != ENOENT)
			continue;
		TRY(count_file(unpacker->extraction));
		TRY(make_folder(unpacker, above, part, 0755));
		*parent = open_in_root(top, so_far, OPEN_FOLDER);
	}
	return *parent < 0 ? error_errno("cannot enter its folder") : NULL;
}

static struct error *white_out_all(const struct unpacker *unpacker, int folder);

static struct error *white_out(const struct unpacker *unpacker, int folder, const char *name)
{
	autoarena struct arena scratch = {0};

	if (!map_has(&unpacker->own, place_of(&scratch, folder, name)))
		return folder_remove_at(folder, name);

	autoclose int below = openat(folder, name, OPEN_FOLDER | O_NOFOLLOW | O_CLOEXEC);

	return below < 0 ? NULL : white_out_all(unpacker, below);
}

static struct error *white_out_all(const struct unpacker *unpacker, int folder)
{
	autoarena struct arena scratch = {0};
	strv names;

	TRY(folder_list_fd(&scratch, folder, "its folder", &names));
	vec_each (name, &names)
		TRY(white_out(unpacker, folder, *name));
	return NULL;
}

static struct error *apply_whiteout(const struct unpacker *unpacker, int folder, const char *name)
{
	const char *victim = skip_prefix(name, WHITEOUT);

	if (streq(name, OPAQUE))
		return white_out_all(unpacker, folder);
	if (!*victim || streq(victim, ".") || streq(victim, ".."))
		return error_new("this whiteout names no file");
	return white_out(unpacker, folder, victim);
}

// As tar does, takes an absolute path as a relative one. The top itself is ".".
static struct error *check_path(struct arena *arena, const char *given, const char **path)
{
	if (!given)
		return error_new("a name cannot be read");
	if (strlen(given) >= PATH_MAX)
		return error_new("the path is too long");

	strv parts = strv_split(arena, given, '/');

	if (strv_has(&parts, ".."))
		return error_new("a path must not have '..' in it");
	*path = path_clean(arena, given + strspn(given, "/"));
	return NULL;
}

static struct error *write_content(struct unpacker *unpacker, int fd, la_int64_t total)
{
	const void *block;
	size_t size;
	la_int64_t offset;

	for (int result; (result = archive_read_data_block(unpacker->in, &block, &size, &offset)) !=
	                 ARCHIVE_EOF;) {
		if (result != ARCHIVE_OK)
			return unreadable(unpacker->in);
		if (offset < 0 || offset > total || size > (uint64_t)(total - offset))
			return error_new("it is larger than its header says");
		if (lseek(fd, offset, SEEK_SET) < 0)
			return error_errno("cannot write it");
		TRY(write_all(fd, block, size, "it"));
	}
	// A sparse file may end in a hole.
	return ftruncate(fd, total) < 0 ? error_errno("cannot write it") : NULL;
}

static struct error *make_file(struct unpacker *unpacker, struct archive_entry *entry, int folder,
                               const char *name)
{
	// Python compares a module's time with the one in its .pyc file.
	const struct timespec time = {archive_entry_mtime(entry), 0}, times[] = {time, time};
	autoclose int fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (fd < 0)
		return error_errno("cannot create it");
	TRY(write_content(unpacker, fd, archive_entry_size(entry)));
	if (fchmod(fd, extracted_permissions(archive_entry_mode(entry))) < 0 ||
	    futimens(fd, times) < 0)
		return error_errno("cannot write it");
	return NULL;
}

static struct error *make_hard_link(const struct unpacker *unpacker, const char *to, int folder,
                                    const char *name)
{
	autoarena struct arena scratch = {0};

	TRY(check_path(&scratch, to, &to));

	autoclose int its_folder =
		open_in_root(unpacker->extraction->folder, path_folder(&scratch, to), OPEN_FOLDER);

	if (its_folder < 0 || linkat(its_folder, path_base(to), folder, name, 0) < 0)
		return error_errno("cannot link it to %s", to);
	return NULL;
}

static struct error *make_entry(struct unpacker *unpacker, struct archive_entry *entry, int folder,
                                const char *name)
{
	const char *linked = archive_entry_hardlink(entry), *text = archive_entry_symlink(entry);
	mode_t mode = archive_entry_mode(entry);
	struct stat old;

	if (fstatat(folder, name, &old, AT_SYMLINK_NOFOLLOW) == 0) {
		if (!linked && S_ISDIR(mode) && S_ISDIR(old.st_mode))
			return fchmodat(folder, name, extracted_permissions(mode), 0) < 0
			               ? error_errno("cannot set its mode")
			               : NULL;
		TRY(folder_remove_at(folder, name));
	}
	if (linked)
		return make_hard_link(unpacker, linked, folder, name);
	if (S_ISDIR(mode))
		return make_folder(unpacker, folder, name, extracted_permissions(mode));
	if (S_ISLNK(mode) && symlinkat(text ? text : "", folder, name) < 0)
		return error_errno("cannot create the link");
	return S_ISREG(mode) ? make_file(unpacker, entry, folder, name) : NULL;
}

static struct error *extract_entry(struct unpacker *unpacker, struct archive_entry *entry)
{
	autoarena struct arena scratch = {0};
	autoclose int folder = -1;
	const char *path = "";

	TRY(count_file(unpacker->extraction));
	TRY(count_bytes(unpacker->extraction, (uint64_t)archive_entry_size(entry)));
	TRY(check_path(&scratch, archive_entry_pathname(entry), &path));
	if (streq(path, "."))
		return NULL;
	TRY(open_parent(unpacker, path, &folder));

	const char *name = path_base(path);

	if (unpacker->is_layer && starts_with(name, WHITEOUT))
		return apply_whiteout(unpacker, folder, name);
	claim(unpacker, folder, name);
	return make_entry(unpacker, entry, folder, name);
}

static struct error *extract_all(struct unpacker *unpacker, int fd)
{
	struct archive_entry *entry;

	TRY(open_input(unpacker, fd, archive_read_support_format_tar));
	for (int result;
	     (result = archive_read_next_header(unpacker->in, &entry)) != ARCHIVE_EOF;) {
		// A name that is not ASCII gives a warning, and its bytes as they are.
		if (result != ARCHIVE_OK && result != ARCHIVE_WARN)
			return unreadable(unpacker->in);

		struct error *error = extract_entry(unpacker, entry);
		const char *name = archive_entry_pathname(entry);

		if (error)
			return error_wrap(error, "%.200s", name ? name : "a member");
	}
	return NULL;
}

struct error *extract_archive(struct extraction *extraction, int fd)
{
	CLEANUP(unpacker_free) struct unpacker unpacker = {.extraction = extraction};

	TRY(extract_all(&unpacker, fd));
	// libarchive does not miss the end mark. Some layers have none, but they have a digest.
	if (archive_filter_bytes(unpacker.in, 0) - archive_read_header_position(unpacker.in) <
	    TAR_BLOCK_SIZE)
		return error_new("the archive is cut short");
	return NULL;
}

struct error *extract_layer(struct extraction *extraction, int fd)
{
	CLEANUP(unpacker_free)
	struct unpacker unpacker = {.extraction = extraction, .is_layer = true};

	return extract_all(&unpacker, fd);
}

struct error *hash_decompressed(struct hasher *hasher, int fd)
{
	CLEANUP(unpacker_free) struct unpacker unpacker = {0};
	struct extraction counted = {0};
	struct archive_entry *entry;
	const void *block;
	size_t size;
	la_int64_t offset;

	TRY(open_input(&unpacker, fd, archive_read_support_format_raw));

	int result = archive_read_next_header(unpacker.in, &entry);

	while (result == ARCHIVE_OK && (result = archive_read_data_block(unpacker.in, &block, &size,
	                                                                 &offset)) == ARCHIVE_OK) {
		TRY(count_bytes(&counted, size));
		hasher_add(hasher, block, size);
	}
	return result == ARCHIVE_EOF ? NULL : unreadable(unpacker.in);
}
