// SPDX-License-Identifier: GPL-2.0-or-later
// Locks between the exbuilds that share a cache or an output folder.
#pragma once

#include "util/error.h"

// Each makes the file and its folder if need be. If it must wait, it says for what, unless
// `waiting_for` is NULL. Closing *fd unlocks.
MUST_CHECK struct error *lock_shared(const char *path, const char *waiting_for, int *fd);
MUST_CHECK struct error *lock_exclusive(const char *path, const char *waiting_for, int *fd);
// An exclusive lock, but *fd is -1 if another process has one.
MUST_CHECK struct error *lock_try(const char *path, int *fd);
