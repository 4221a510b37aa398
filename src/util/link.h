// SPDX-License-Identifier: GPL-2.0-or-later
// Reading symlinks.
#pragma once

#include "util/arena.h"

// The target of a symlink in an open folder, or NULL with errno.
const char *link_target(struct arena *arena, int folder, const char *name);
