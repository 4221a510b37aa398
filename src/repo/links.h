// SPDX-License-Identifier: GPL-2.0-or-later
// Following the symlinks of a tree, as far as they are relative and stay inside it.
#pragma once

#include "repo/tree.h"

// Where some paths of a tree lead. Starts as {0}. All are within the tree, with no link in their
// folders.
struct route {
	strv links; // that were passed
	strv ends;  // of the paths that passed one; an end need not exist
};

// Adds the way of one path, and returns its end: "" for the root, or NULL if it leaves the tree.
const char *route_add(struct arena *arena, const struct tree *tree, const char *path,
                      struct route *route);
// The same for a path and for all that is reached through it.
void route_add_all(struct arena *arena, const struct tree *tree, const char *path,
                   struct route *route);
// The files and symlinks below a folder of the tree, or only the symlinks, as paths from there.
strv tree_entries_below(struct arena *arena, const struct tree *tree, const char *folder,
                        bool only_links);
