// SPDX-License-Identifier: GPL-2.0-or-later
// What tells one state of this machine's system folders from another, without reading them all.
//
// Nobody knows which of these files a build reads, so any change counts for every build.
#pragma once

#include "system/system.h"

struct host_state {
	struct sha256 packages; // the names and versions in its package manager's database
	struct sha256 files;    // the sizes and times of those that people change by hand
	struct sha256 mounts;   // below /usr
};

// `headers` says whether builds see /usr/include.
struct host_state host_state_read(const struct system *system, bool headers, unsigned threads);
