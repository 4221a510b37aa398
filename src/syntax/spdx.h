// SPDX-License-Identifier: GPL-2.0-or-later
// The identifiers that SPDX has for Exherbo's licence names.
#pragma once

#include "util/alloc.h"

// The name itself if SPDX uses it too, has no such licence, or has several that it may mean.
NEVER_NULL const char *spdx_name(const char *name);
// Whether a name is an identifier of SPDX. It knows those that recipes use, not all.
bool spdx_knows(const char *name);
