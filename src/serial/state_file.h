// SPDX-License-Identifier: GPL-2.0-or-later
// The small files in which the cache and the output folder remember things: checksummed records.
#pragma once

#include "serial/record.h"

#include <sys/stat.h>

// The records, or none if the file is missing, damaged or of another version: all that such a
// file holds can be worked out again.
records state_file_read(struct arena *arena, const char *path);
// Replaces the file, whole or not at all.
MUST_CHECK struct error *state_file_write(const char *path, const struct buf *entries);

// Text that changes when the file is written or replaced.
NEVER_NULL const char *file_stamp(struct arena *arena, const struct stat *status);
// The like as bytes, for hashing many files. A folder's changes with its list of names.
struct raw_stamp {
	int64_t inode, size, seconds, nanoseconds;
};
struct raw_stamp file_raw_stamp(const struct stat *status);
// Whether a write after `moment` is sure to change the stamp. One that follows close on the last
// may get the same time.
bool file_had_settled(const struct stat *status, struct timespec moment);
