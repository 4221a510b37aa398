// SPDX-License-Identifier: GPL-2.0-or-later
#include "zpkg/tool/tarball.h"

#include "util/file.h"
#include "util/path.h"
#include "zpkg/disk.h"

#include <archive.h>
#include <archive_entry.h>

struct tarball {
	struct archive *archive;
	time_t time;
	const char *path;
};

static struct error *failure(const struct tarball *tarball)
{
	const char *text = archive_error_string(tarball->archive);

	return error_new("cannot write %s: %s", tarball->path, text ? text : "libarchive failed");
}

static struct error *add_header(const struct tarball *tarball, const struct item *item,
                                const char *name, size_t size)
{
	struct archive_entry *entry = archive_entry_new();

	if (!entry)
		out_of_memory();
	archive_entry_copy_pathname(entry, name);
	archive_entry_set_filetype(entry, item->folder ? AE_IFDIR : AE_IFREG);
	archive_entry_set_perm(entry, item->folder || item->executable ? 0755 : 0644);
	archive_entry_set_size(entry, (la_int64_t)size);
	archive_entry_set_mtime(entry, tarball->time, 0);

	int code = archive_write_header(tarball->archive, entry);

	archive_entry_free(entry);
	return code == ARCHIVE_OK ? NULL : failure(tarball);
}

static struct error *add_bytes(const struct tarball *tarball, const char *bytes, size_t size)
{
	return size && archive_write_data(tarball->archive, bytes, size) != (la_ssize_t)size
	               ? failure(tarball)
	               : NULL;
}

static struct error *add_file(const struct tarball *tarball, const struct item *file,
                              const char *name)
{
	autobuf struct buf block = {0};
	autoclose int fd = -1;
	struct stat status;
	ssize_t count;

	TRY(item_open(file, &fd));
	if (fstat(fd, &status) < 0)
		return error_errno("cannot read %s", file->path);
	TRY(add_header(tarball, file, name, (size_t)status.st_size));
	while ((count = read_some(fd, &block)) > 0) {
		TRY(add_bytes(tarball, block.data, block.size));
		buf_resize(&block, 0);
	}
	return count < 0 ? error_errno("cannot read %s", file->path) : NULL;
}

static struct error *add_item(const struct tarball *tarball, const struct item *item,
                              const char *name)
{
	autoarena struct arena scratch = {0};
	size_t size = item->text ? strlen(item->text) : 0;

	if (!item->folder && !item->text)
		return add_file(tarball, item, name);
	TRY(add_header(tarball, item, name, size));
	TRY(add_bytes(tarball, item->text, size));
	vec_each (child, &item->children)
		TRY(add_item(tarball, *child, path_join(&scratch, name, (*child)->name)));
	return NULL;
}

// GNU tar's format stores long names as they are, whatever the locale.
static struct error *write_archive(const struct tarball *tarball, const struct item *root,
                                   const char *top, int fd)
{
	struct archive *archive = tarball->archive;

	if (archive_write_set_format_gnutar(archive) || archive_write_add_filter_gzip(archive) ||
	    archive_write_set_filter_option(archive, "gzip", "timestamp", NULL) ||
	    archive_write_open_fd(archive, fd))
		return failure(tarball);
	TRY(add_item(tarball, root, top));
	return archive_write_close(archive) ? failure(tarball) : NULL;
}

struct error *tarball_write(const struct item *root, const char *top, time_t time, const char *path)
{
	autodiscard struct new_file file = NEW_FILE;

	TRY(new_file_open(&file, path, 0644));

	struct tarball tarball = {archive_write_new(), time, path};

	if (!tarball.archive)
		out_of_memory();

	struct error *error = write_archive(&tarball, root, top, file.fd);

	archive_write_free(tarball.archive);
	return error ? error : new_file_commit(&file);
}
