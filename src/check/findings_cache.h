// SPDX-License-Identifier: GPL-2.0-or-later
// The findings of the last check of a whole tree, kept for as long as no file behind them changes.
//
// Like git's index, it goes by each file's and folder's stamp, so that telling costs one stat()
// each. It is one more state file of the metadata cache.
#pragma once

#include "check/findings.h"

struct findings_cache {
	struct arena *arena;
	const struct workspace *workspace;
	const char *path;
	strv watched;
	struct sha256 stamp;
	bool can_keep;
};

// Gives the kept findings if they still hold. Otherwise notes the state of things for
// findings_cache_put().
bool findings_cache_get(struct arena *arena, const struct workspace *workspace,
                        struct findings_cache *cache, struct findings *findings);
// If it cannot be written, the next check is only slower.
void findings_cache_put(const struct findings_cache *cache, const struct findings *findings);
