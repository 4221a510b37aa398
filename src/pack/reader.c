// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/reader.h"

#include "pack/locale.h"
#include "util/alloc.h"
#include "util/str.h"

#include <archive.h>
#include <archive_entry.h>
#include <fnmatch.h>

enum {
	BLOCK_SIZE = 64 << 10,
	MAX_METADATA_SIZE = 256 << 20,
};

static void free_archive(struct archive **archive)
{
	archive_read_free(*archive);
}

#define autoarchive CLEANUP(free_archive)

static struct archive *new_archive(void)
{
	struct archive *archive = archive_read_new();

	if (!archive)
		out_of_memory();
	return archive;
}

static struct error *failure(struct archive *archive)
{
	const char *text = archive_error_string(archive);

	return error_new("%s", text ? text : "the archive ends too soon");
}

// Appends the current member to `content`, or only checks it if that is NULL.
static struct error *read_member(struct archive *archive, struct buf *content)
{
	char piece[BLOCK_SIZE];
	la_ssize_t size;

	while ((size = archive_read_data(archive, piece, sizeof(piece))) > 0) {
		if (content && content->size > MAX_METADATA_SIZE)
			return error_new("its metadata is larger than %d MiB",
			                 MAX_METADATA_SIZE >> 20);
		if (content)
			buf_add(content, piece, size);
	}
	return size < 0 ? failure(archive) : NULL;
}

static struct wanted_member *find_wanted(struct member_search *search, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(search->wanted); i++) {
		struct wanted_member *wanted = &search->wanted[i];

		if (wanted->pattern && !wanted->found &&
		    fnmatch(wanted->pattern, name, FNM_PATHNAME) == 0)
			return wanted;
	}
	return NULL;
}

static bool is_over(const struct member_search *search)
{
	for (size_t i = 0; i < ARRAY_SIZE(search->wanted); i++)
		if (search->wanted[i].pattern && !search->wanted[i].found)
			return false;
	return !search->verify;
}

static la_ssize_t read_outer(struct archive *inner, void *outer, const void **bytes)
{
	la_int64_t offset;
	size_t size = 0;
	int status;

	while ((status = archive_read_data_block(outer, bytes, &size, &offset)) == ARCHIVE_OK &&
	       !size)
		continue;
	if (status == ARCHIVE_OK || status == ARCHIVE_EOF)
		return status == ARCHIVE_OK ? (la_ssize_t)size : 0;
	archive_copy_error(inner, outer);
	return -1;
}

static struct error *search_members(struct archive *archive, struct member_search *search,
                                    bool nests);

static struct error *search_nested(struct archive *outer, struct member_search *search)
{
	autoarchive struct archive *inner = new_archive();

	archive_read_support_filter_zstd(inner);
	archive_read_support_format_tar(inner);
	if (archive_read_open(inner, outer, NULL, read_outer, NULL) != ARCHIVE_OK)
		return failure(inner);
	return search_members(inner, search, false);
}

static struct error *search_members(struct archive *archive, struct member_search *search,
                                    bool nests)
{
	struct archive_entry *entry;

	while (!is_over(search)) {
		int status = archive_read_next_header(archive, &entry);

		if (status == ARCHIVE_EOF)
			break;
		// A warning is about a name's character set, which does not matter here.
		if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
			return failure(archive);

		const char *name =
			archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "";

		name += starts_with(name, "./") ? 2 : 0;

		struct wanted_member *wanted = find_wanted(search, name);

		if (nests && ends_with(name, ".tar.zst") &&
		    (search->verify || starts_with(name, "info-")))
			TRY(search_nested(archive, search));
		if (wanted)
			wanted->found = true;
		if (wanted || search->verify)
			TRY(read_member(archive, wanted ? &wanted->content : NULL));
	}
	return NULL;
}

// A tar ends before its compressed stream does, whose checksum comes last.
static struct error *verify_stream(const char *path)
{
	autoarchive struct archive *archive = new_archive();
	struct archive_entry *entry;

	archive_read_support_filter_bzip2(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_format_raw(archive);
	if (archive_read_open_filename(archive, path, BLOCK_SIZE) != ARCHIVE_OK ||
	    archive_read_next_header(archive, &entry) != ARCHIVE_OK)
		return failure(archive);
	return read_member(archive, NULL);
}

struct error *package_search(const char *path, struct member_search *search)
{
	CLEANUP(locale_leave) locale_t previous = locale_enter_utf8();
	autoarchive struct archive *archive = new_archive();

	if (ends_with(path, ".egg") || ends_with(path, ".conda")) {
		archive_read_support_format_zip_seekable(archive);
	} else {
		if (search->verify)
			TRY(verify_stream(path));
		search->verify = false;
		archive_read_support_filter_bzip2(archive);
		archive_read_support_filter_zstd(archive);
		archive_read_support_format_tar(archive);
	}
	if (archive_read_open_filename(archive, path, BLOCK_SIZE) != ARCHIVE_OK)
		return failure(archive);
	return search_members(archive, search, ends_with(path, ".conda"));
}

void member_search_free(struct member_search *search)
{
	for (size_t i = 0; i < ARRAY_SIZE(search->wanted); i++)
		buf_free(&search->wanted[i].content);
}

struct error *gzip_expand(const struct buf *packed, struct buf *plain)
{
	autoarchive struct archive *archive = new_archive();
	struct archive_entry *entry;

	archive_read_support_filter_gzip(archive);
	archive_read_support_format_raw(archive);
	if (archive_read_open_memory(archive, packed->data, packed->size) != ARCHIVE_OK ||
	    archive_read_next_header(archive, &entry) != ARCHIVE_OK)
		return failure(archive);
	return read_member(archive, plain);
}
