// SPDX-License-Identifier: GPL-2.0-or-later
// Lengths of time as people read them.
#pragma once

#include "util/arena.h"

// Such as "0.4 s", "3 min 20 s" or "2 h 5 min".
NEVER_NULL const char *human_duration(struct arena *arena, double seconds);
