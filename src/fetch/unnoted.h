// SPDX-License-Identifier: GPL-2.0-or-later
// Downloads that exbuild 0.1.0 made, which have no note of their origin.
//
// That release did keep, in the cache, the content that it saw for each name and DOWNLOADS.
#pragma once

#include "fetch/fetch.h"

// Below the cache folder.
#define UNNOTED_SIGHTINGS "sources"

// Whether that release used this very file for other DOWNLOADS, and may have fetched it for those.
bool unnoted_is_doubtful(const char *cache_dir, const struct download *download, const char *path);
