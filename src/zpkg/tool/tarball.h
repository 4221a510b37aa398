// SPDX-License-Identifier: GPL-2.0-or-later
// A tree of items as a .tar.gz whose bytes depend on nothing else.
#pragma once

#include "zpkg/item.h"

#include <time.h>

// The members lie in the folder `top`, and all have this time.
MUST_CHECK struct error *tarball_write(const struct item *root, const char *top, time_t time,
                                       const char *path);
