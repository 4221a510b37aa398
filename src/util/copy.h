// SPDX-License-Identifier: GPL-2.0-or-later
// Copying one of our own files.
#pragma once

#include "util/error.h"

// The copy has mode 0644, and appears whole or not at all.
MUST_CHECK struct error *file_copy(const char *from, const char *to);
