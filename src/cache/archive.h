// SPDX-License-Identifier: GPL-2.0-or-later
// A result's folder as one file, for the way to another machine or another disk.
#pragma once

#include "util/error.h"

// Writes a zstd tar of the folder, with `log` as one more member if that is not NULL.
MUST_CHECK struct error *result_archive_write(const char *folder, const char *log, int fd);
// Unpacks an untrusted one into an empty folder, within the limits. Nothing is written elsewhere,
// and the folder gets only what a result has: image/, products/, facts and log.
MUST_CHECK struct error *result_archive_extract(int fd, const char *folder);
