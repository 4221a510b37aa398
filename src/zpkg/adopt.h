// SPDX-License-Identifier: GPL-2.0-or-later
// `exbuild DIR --as CAT/PKG-VER`: a recipe tree in the cache stands in for a component's folder.
#pragma once

#include "settings.h"
#include "util/error.h"

// Checks the component, writes the tree, and makes it the first repo and its recipe the target.
// For --check it changes nothing: the linter reads the folder itself.
MUST_CHECK struct error *zpkg_adopt(struct arena *arena, struct settings *settings);
