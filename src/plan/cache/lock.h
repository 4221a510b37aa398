// SPDX-License-Identifier: GPL-2.0-or-later
// Locks between the exbuilds that share a cache or an output folder.
#pragma once

#include "util/error.h"

// Each makes the file if need be, and says for what it waits, if it must. Closing *fd unlocks.
MUST_CHECK struct error *lock_shared(const char *path, const char *waiting_for, int *fd);
MUST_CHECK struct error *lock_exclusive(const char *path, const char *waiting_for, int *fd);
