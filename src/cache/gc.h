// SPDX-License-Identifier: GPL-2.0-or-later
// Trimming the cache by age and by size.
#pragma once

#include "settings.h"
#include "util/error.h"

struct gc_totals {
	size_t removed, kept;
	uint64_t removed_bytes, kept_bytes;
};

// Removes what was last used more than settings->max_age ago, and then the least recently used
// until settings->max_size is met. Without either, the age is 30 days. Waits for running builds.
MUST_CHECK struct error *gc_run(const struct settings *settings, struct gc_totals *totals);
