// SPDX-License-Identifier: GPL-2.0-or-later
// Applies the edits that the rules proposed.
#pragma once

#include "check/check.h"

// Replaces each file whole, and keeps its mode and owner. Symlinks are left alone.
MUST_CHECK struct error *check_fix(struct check *check, size_t *files);
