// SPDX-License-Identifier: GPL-2.0-or-later
// The zip around a .conda package's two tars.
//
// rattler reads it as a stream, so each member's size must come before its data. libarchive writes
// it afterwards, even for a stored member. Here the header is written twice instead.
#include "format/conda/conda.h"

#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

enum {
	LOCAL_HEADER = 0x04034b50,
	CENTRAL_HEADER = 0x02014b50,
	END = 0x06054b50,
	END64 = 0x06064b50,
	END64_LOCATOR = 0x07064b50,
	END64_SIZE = 44,
	ZIP64_FIELD = 1,
	PLAIN_VERSION = 20,
	ZIP64_VERSION = 45,
	MADE_ON_UNIX = 3 << 8,
	FIRST_YEAR = 80,
	// What a tar may add to a file's content, with a long name.
	TAR_OVERHEAD = 16 << 10,
};

struct zip {
	struct sink sink; // takes the content of the current member
	struct packing *packing;
	bool large; // sizes and offsets have 64 bits

	uint64_t written, members;
	struct buf directory;

	const char *name; // of the current member, like the rest
	uint64_t start, size;
	uint32_t crc;
};

static void put(struct buf *buf, uint64_t value, int bytes)
{
	for (int i = 0; i < bytes; i++)
		buf_putc(buf, (char)(value >> (8 * i)));
}

static void put_size(const struct zip *zip, struct buf *buf, uint64_t value)
{
	put(buf, zip->large ? UINT32_MAX : value, 4);
}

static void put_time(struct buf *buf, time_t time)
{
	struct tm date;

	if (!gmtime_r(&time, &date) || date.tm_year < FIRST_YEAR)
		date = (struct tm){.tm_year = FIRST_YEAR, .tm_mday = 1};
	put(buf, date.tm_hour << 11 | date.tm_min << 5 | date.tm_sec / 2, 2);
	put(buf, (uint64_t)(date.tm_year - FIRST_YEAR) << 9 | (date.tm_mon + 1) << 5 | date.tm_mday,
	    2);
}

// The header before the member's data, or the one in the directory.
static void put_header(const struct zip *zip, bool central, struct buf *buf)
{
	const uint64_t wide[] = {zip->size, zip->size, zip->start};
	size_t count = !zip->large ? 0 : central ? 3 : 2;
	int version = zip->large ? ZIP64_VERSION : PLAIN_VERSION;

	put(buf, central ? CENTRAL_HEADER : LOCAL_HEADER, 4);
	if (central)
		put(buf, MADE_ON_UNIX | version, 2);
	put(buf, version, 2);
	put(buf, 0, 4); // no flags, and no compression
	put_time(buf, zip->packing->time);
	put(buf, zip->crc, 4);
	put_size(zip, buf, zip->size);
	put_size(zip, buf, zip->size);
	put(buf, strlen(zip->name), 2);
	put(buf, count ? 4 + count * 8 : 0, 2);
	if (central) {
		put(buf, 0, 6); // no comment, the first disk, and not text
		put(buf, (uint64_t)(S_IFREG | 0644) << 16, 4);
		put_size(zip, buf, zip->start);
	}
	buf_puts(buf, zip->name);
	if (count) {
		put(buf, ZIP64_FIELD, 2);
		put(buf, count * 8, 2);
	}
	for (size_t i = 0; i < count; i++)
		put(buf, wide[i], 8);
}

static struct error *append(struct zip *zip, const char *bytes, size_t size)
{
	zip->written += size;
	return sink_write(zip->packing->sink, bytes, size);
}

static struct error *write_content(struct sink *sink, const char *bytes, size_t size)
{
	struct zip *zip = (struct zip *)sink;

	zip->crc = crc32_z(zip->crc, (const Bytef *)bytes, size);
	zip->size += size;
	return append(zip, bytes, size);
}

static struct error *start_member(struct zip *zip, const char *name)
{
	autobuf struct buf header = {0};

	zip->name = name;
	zip->start = zip->written;
	zip->size = zip->crc = 0;
	put_header(zip, false, &header);
	return append(zip, header.data, header.size);
}

static struct error *end_member(struct zip *zip)
{
	autobuf struct buf header = {0};

	put_header(zip, false, &header);
	put_header(zip, true, &zip->directory);
	zip->members++;
	if (pwrite(zip->packing->fd, header.data, header.size, (off_t)zip->start) !=
	    (ssize_t)header.size)
		return error_errno("cannot write %s", zip->packing->path);
	return NULL;
}

static struct error *end_zip(struct zip *zip)
{
	struct buf *buf = &zip->directory;
	uint64_t size = buf->size, start = zip->written;

	if (zip->large) {
		put(buf, END64, 4);
		put(buf, END64_SIZE, 8);
		put(buf, MADE_ON_UNIX | ZIP64_VERSION, 2);
		put(buf, ZIP64_VERSION, 2);
		put(buf, 0, 8); // the first disk
		put(buf, zip->members, 8);
		put(buf, zip->members, 8);
		put(buf, size, 8);
		put(buf, start, 8);
		put(buf, END64_LOCATOR, 4);
		put(buf, 0, 4);
		put(buf, start + size, 8);
		put(buf, 1, 4); // disk in all
	}
	put(buf, END, 4);
	put(buf, 0, 4); // the first disk
	put(buf, zip->members, 2);
	put(buf, zip->members, 2);
	put_size(zip, buf, size);
	put_size(zip, buf, start);
	put(buf, 0, 2); // no comment
	TRY(append(zip, buf->data, buf->size));
	return sink_finish(zip->packing->sink);
}

static struct error *add_tar(const struct conda *conda, struct zip *zip, const char *kind,
                             struct error *(*fill)(const struct conda *, struct writer *))
{
	struct packing *packing = conda->packing;
	autosink struct sink *zstd = writer_zstd(&zip->sink, packing);
	autowriter struct writer *tar = NULL;

	TRY(start_member(zip, arena_printf(packing->arena, "%s-%s.tar.zst", kind, conda->stem)));
	TRY(writer_open(WRITE_TAR, zstd, packing, &tar));
	TRY(fill(conda, tar));
	TRY(writer_close(tar));
	return end_member(zip);
}

static void zip_free(struct zip *zip)
{
	buf_free(&zip->directory);
}

struct error *conda_write_zip(const struct conda *conda)
{
	static const struct sink_operations operations = {.write = write_content};
	static const char metadata[] = "{\"conda_pkg_format_version\": 2}";
	CLEANUP(zip_free) struct zip zip = {.sink = {&operations}, .packing = conda->packing};
	uint64_t content = 0;

	vec_each (file, &conda->files)
		content += (*file)->size;
	zip.large = content + conda->files.n * TAR_OVERHEAD > INT32_MAX;

	TRY(start_member(&zip, "metadata.json"));
	TRY(sink_write(&zip.sink, metadata, strlen(metadata)));
	TRY(end_member(&zip));
	TRY(add_tar(conda, &zip, "pkg", conda_add_files));
	TRY(add_tar(conda, &zip, "info", conda_add_info));
	return end_zip(&zip);
}
