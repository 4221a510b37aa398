// SPDX-License-Identifier: GPL-2.0-or-later
#include "serial/state_file.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/hash.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>

#define STATE_FILE_KIND "exbuild-ledger-1"

// The first record names the format and holds the checksum of the others.
static void add_heading(struct buf *buf, const char *entries, size_t size)
{
	record_add(buf, STATE_FILE_KIND, sha256_of(entries, size).hex, NULL);
}

records state_file_read(struct arena *arena, const char *path)
{
	const size_t start = sizeof("2") + sizeof(STATE_FILE_KIND) + sizeof(struct sha256);
	autobuf struct buf bytes = {0}, heading = {0};
	autoerror struct error *error = file_read(path, &bytes);
	records list = {0};

	if (error || bytes.size < start)
		return list;
	add_heading(&heading, bytes.data + start, bytes.size - start);
	if (memcmp(heading.data, bytes.data, start) != 0)
		return list;
	error = records_parse(arena, bytes.data + start, bytes.size - start, &list);
	return error ? (records){0} : list;
}

struct error *state_file_write(const char *path, const struct buf *entries)
{
	autobuf struct buf bytes = {0}, old = {0};
	autoerror struct error *unread = file_read(path, &old);

	add_heading(&bytes, buf_text(entries), entries->size);
	buf_add(&bytes, buf_text(entries), entries->size);
	if (!unread && old.size == bytes.size && memcmp(old.data, bytes.data, old.size) == 0 &&
	    utimensat(AT_FDCWD, path, NULL, 0) == 0)
		return NULL;
	if (unread && unread->code == EISDIR)
		TRY(folder_remove(path));
	return file_write_lightly(path, bytes.data, bytes.size);
}

const char *file_stamp(struct arena *arena, const struct stat *status)
{
	return arena_printf(arena, "%jd %ju %jd.%09ld", (intmax_t)status->st_size,
	                    (uintmax_t)status->st_ino, (intmax_t)status->st_ctim.tv_sec,
	                    status->st_ctim.tv_nsec);
}

struct raw_stamp file_raw_stamp(const struct stat *status)
{
	return (struct raw_stamp){(int64_t)status->st_ino, status->st_size, status->st_ctim.tv_sec,
	                          status->st_ctim.tv_nsec};
}

bool file_had_settled(const struct stat *status, struct timespec moment)
{
	// The kernel's clock for files moves in ticks, and some file systems keep whole seconds.
	double tick = status->st_ctim.tv_nsec ? 0.05 : 2;
	double age = (double)(moment.tv_sec - status->st_ctim.tv_sec) +
	             (double)(moment.tv_nsec - status->st_ctim.tv_nsec) / 1e9;

	return age > tick;
}
