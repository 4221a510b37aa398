// SPDX-License-Identifier: GPL-2.0-or-later
// The end of a build's log, fit to be shown.
#pragma once

#include "util/vec.h"

// Up to `count` lines, as log_plain_line() gives them. A log that cannot be read has none.
strv log_tail(struct arena *arena, const char *path, size_t count);
// A line as a terminal would leave it, without colours, and printable.
NEVER_NULL const char *log_plain_line(struct arena *arena, const char *line);
