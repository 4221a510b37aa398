// SPDX-License-Identifier: GPL-2.0-or-later
#include "format/writer.h"

#include "archive/locale.h"
#include "image/content.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

// Level 6 takes half as long again, for a few percent.
#define ZIP_OPTIONS "zip:compression=deflate,zip:compression-level=4"
#define TIGHT_ZIP_OPTIONS "zip:compression=deflate,zip:compression-level=9"

enum {
	BLOCK_SIZE = 64 << 10
};

struct writer {
	struct archive *archive;
	struct archive_entry *entry;
	struct sink *sink;
	struct error *error; // of the sink, on its way through libarchive
	bool abandoned;
	const struct packing *packing;
	locale_t locale;
};

static struct error *failure(struct writer *writer)
{
	const char *text = archive_error_string(writer->archive);

	return writer->error ? error_take(&writer->error)
	                     : error_new("libarchive: %s", text ? text : "unknown error");
}

// A warning means a name or a field that was not stored as given.
static struct error *check(struct writer *writer, int status)
{
	return status == ARCHIVE_OK ? NULL : failure(writer);
}

static la_ssize_t write_block(struct archive *archive, void *context, const void *bytes,
                              size_t size)
{
	struct writer *writer = context;

	if (!writer->abandoned && !(writer->error = sink_write(writer->sink, bytes, size)))
		return (la_ssize_t)size;
	writer->abandoned = true;
	archive_set_error(archive, EIO, "an earlier write failed");
	return -1;
}

struct sink *writer_zstd(struct sink *next, const struct packing *packing)
{
	return (packing->tight ? sink_zstd_tight : sink_zstd)(next, packing->threads);
}

struct error *writer_open(enum archive_kind kind, struct sink *sink, const struct packing *packing,
                          struct writer **writer)
{
	struct writer *made = *writer = xmalloc(sizeof(*made));

	*made = (struct writer){
		.locale = locale_enter_utf8(),
		.archive = archive_write_new(),
		.entry = archive_entry_new(),
		.sink = sink,
		.packing = packing,
	};
	if (!made->archive || !made->entry)
		out_of_memory();
	if (kind == WRITE_TAR) {
		TRY(check(made, archive_write_set_format_pax_restricted(made->archive)));
	} else {
		TRY(check(made, archive_write_set_format_zip(made->archive)));
		TRY(check(made, archive_write_set_options(made->archive, packing->tight
		                                                                 ? TIGHT_ZIP_OPTIONS
		                                                                 : ZIP_OPTIONS)));
	}
	TRY(check(made, archive_write_set_bytes_per_block(made->archive, BLOCK_SIZE)));
	TRY(check(made, archive_write_set_bytes_in_last_block(made->archive, 1)));
	return check(made, archive_write_open(made->archive, made, NULL, write_block, NULL));
}

struct error *writer_close(struct writer *writer)
{
	TRY(check(writer, archive_write_close(writer->archive)));
	return writer->error ? failure(writer) : sink_finish(writer->sink);
}

void writer_cleanup(struct writer **writer)
{
	struct writer *old = *writer;

	if (!old)
		return;
	// Freeing closes the archive, which must not write the rest of one that failed.
	old->abandoned = true;
	archive_write_free(old->archive);
	archive_entry_free(old->entry);
	locale_leave(&old->locale);
	error_free(old->error);
	free(old);
	*writer = NULL;
}

static struct archive_entry *new_entry(struct writer *writer, const char *name, mode_t mode)
{
	struct archive_entry *entry = archive_entry_clear(writer->entry);

	archive_entry_copy_pathname(entry, name);
	archive_entry_set_mode(entry, mode);
	archive_entry_set_mtime(entry, writer->packing->time, 0);
	return entry;
}

static struct error *write_header(struct writer *writer)
{
	struct error *error = check(writer, archive_write_header(writer->archive, writer->entry));

	return error_wrap(error, "cannot store %s", archive_entry_pathname(writer->entry));
}

static struct error *write_data(void *context, const char *bytes, size_t size)
{
	struct writer *writer = context;

	if (size && archive_write_data(writer->archive, bytes, size) != (la_ssize_t)size)
		return failure(writer);
	return NULL;
}

static struct error *write_content(void *context, const char *bytes, size_t size)
{
	const struct writer *writer = context;

	progress_add(writer->packing->progress, size);
	return write_data(context, bytes, size);
}

struct error *writer_add_text(struct writer *writer, const char *name, const struct buf *text)
{
	archive_entry_set_size(new_entry(writer, name, AE_IFREG | 0644), (la_int64_t)text->size);
	TRY(write_header(writer));
	return write_data(writer, text->data, text->size);
}

struct error *writer_add_file(struct writer *writer, const char *name, const struct image *image,
                              const struct image_file *file, const char *prefix)
{
	if (file->target) {
		// egginst knows a link by exactly this mode.
		archive_entry_copy_symlink(new_entry(writer, name, AE_IFLNK | 0755), file->target);
		return write_header(writer);
	}
	archive_entry_set_size(new_entry(writer, name, AE_IFREG | file->mode),
	                       (la_int64_t)file->size);
	TRY(write_header(writer));
	return content_read(image, file, prefix, write_content, writer);
}

struct error *writer_add_hard_link(struct writer *writer, const char *name,
                                   const struct image_file *earlier)
{
	archive_entry_copy_hardlink(new_entry(writer, name, AE_IFREG | earlier->mode),
	                            earlier->path);
	return write_header(writer);
}
