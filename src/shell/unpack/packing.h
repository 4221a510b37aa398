// SPDX-License-Identifier: GPL-2.0-or-later
// How a file is packed, going by its name or by its content.
#pragma once

#include "util/arena.h"

#include <archive.h>
#include <stdbool.h>

enum packing {
	PACKING_NONE,
	PACKING_COMPRESSED, // one file
	PACKING_ARCHIVE,
};

enum packing packing_of_name(struct arena *arena, const char *name);
// A new reader for such files, not yet opened.
NEVER_NULL struct archive *packing_reader(enum packing packing);

struct disguise {
	bool is_archive, is_compressed;
};

// Whether a file that is not named like an archive is one. `unasked` says that the recipe does not
// claim so either. Then files that are archives only by construction, such as a .whl, do not count.
struct disguise packing_see_through(const char *path, enum packing named, bool unasked);
