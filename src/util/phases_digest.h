// SPDX-License-Identifier: GPL-2.0-or-later
// One hash for exbuild's version and all its bash, on which every cached result depends.
#pragma once

#include "util/error.h"
#include "util/hash.h"

// The files are read once in a process. The first call must come before any thread is started.
MUST_CHECK struct error *self_phases_digest(struct sha256 *digest);
