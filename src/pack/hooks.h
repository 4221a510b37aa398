// SPDX-License-Identifier: GPL-2.0-or-later
// The scripts through which an installer runs the install-time phases.
#pragma once

#include "pack/listing.h"

// Appends a POSIX sh script that runs those of two install-time phases that the package has, in the
// prefix that the shell word `prefix` gives. Returns false if it has neither. `second` may be NULL.
bool hook_script(const struct package *package, const char *first, const char *second,
                 const char *prefix, struct buf *script);
