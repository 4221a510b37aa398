// SPDX-License-Identifier: GPL-2.0-or-later
// The placeholder prefix, and how the standard layout maps to a flat prefix.
#pragma once

#include "util/arena.h"

#define PREFIX_PADDING_ "_placeholder_placeholder_placeholder_placeholder_placeholder"
// 255 characters, in one path component.
#define EXPREFIX "/exbuild_prefix" PREFIX_PADDING_ PREFIX_PADDING_ PREFIX_PADDING_ PREFIX_PADDING_
_Static_assert(sizeof(EXPREFIX) == 256, "EXPREFIX has 255 characters");

// Where a clean path of the standard layout lies in a flat prefix, as a suffix of it: "bin/x" for
// "usr/TRIPLET/bin/x" or "/usr/bin/x", "" for "usr".
NEVER_NULL const char *prefix_flatten(const char *path, const char *triplet);
