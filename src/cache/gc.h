// SPDX-License-Identifier: GPL-2.0-or-later
// Trimming the cache by age and by size.
#pragma once

#include "settings.h"
#include "util/error.h"

struct gc_totals {
	size_t removed, kept;
	size_t irreplaceable; // downloads that were due, and are among the kept
	uint64_t removed_bytes, kept_bytes;
};

// Removes what was last used more than settings->max_age ago, and then the least recently used
// until settings->max_size is met. Without either, the age is 30 days. A download that could not be
// fetched again stays. Waits for running builds and fetches.
MUST_CHECK struct error *gc_run(const struct settings *settings, struct gc_totals *totals);
