// SPDX-License-Identifier: GPL-2.0-or-later
// The findings of the last check of a whole tree. Those of each package are kept for as long as
// nothing behind them changes. It is one more state file of the metadata cache.
#pragma once

#include "check/findings.h"
#include "check/watch.h"
#include "util/record.h"

struct findings_cache {
	struct arena *arena;
	const struct workspace *workspace;
	const char *path;
	watch_list watched;
	struct map outward; // a package's folder -> its digest from check/outward.h
	size_t sourced;     // recipes, even if the kept findings then proved to be of no use
	bool can_keep;
};

// Gives the kept findings, with those of edited packages found anew, if the edits can change no
// others. Otherwise notes the state of things for findings_cache_put().
bool findings_cache_get(struct arena *arena, const struct workspace *workspace,
                        struct findings_cache *cache, struct findings *findings);
// If it cannot be written, the next check is only slower.
void findings_cache_put(struct findings_cache *cache, struct check *check,
                        const struct findings *findings);
