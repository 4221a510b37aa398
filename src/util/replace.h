// SPDX-License-Identifier: GPL-2.0-or-later
// Replacing files that can be made again, without waiting for the disk.
#pragma once

#include "util/error.h"

// Like file_write(): other processes see the old content or the new. But after a power cut the
// file may be empty.
MUST_CHECK struct error *file_write_lightly(const char *path, const void *bytes, size_t size);
