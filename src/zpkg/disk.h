// SPDX-License-Identifier: GPL-2.0-or-later
// Trees of items from and to the file system.
#pragma once

#include "zpkg/item.h"

// Lists a folder, without version-control files and the real paths in `skipped`. A symlink stands
// for what it leads to, if that is inside. The items keep `root`, uncopied.
MUST_CHECK struct error *item_scan(struct arena *arena, const char *root, const strv *skipped,
                                   struct item **folder);
// Opens a file that has a path.
MUST_CHECK struct error *item_open(const struct item *file, int *fd);
// Writes an item at a path that does not exist yet. Items with a fault are left out.
MUST_CHECK struct error *item_write(const struct item *item, const char *path);
