// SPDX-License-Identifier: GPL-2.0-or-later
// Which files of this machine a recipe may read through a file: URL.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// Real paths.
struct local_policy {
	strv open_folders; // every file in them may be read
	strv trees;        // the same, but for hidden files, such as the credentials in .git
};

// Adds a folder to one of those lists.
void local_allow(struct arena *arena, strv *open_folders, const char *folder);
// The same for a file: URL. Other URLs are ignored.
void local_allow_url(struct arena *arena, strv *open_folders, const char *url);

// Judges the file that the URL really leads to. *fd is an O_PATH descriptor of that very file, so
// that no later change of a symlink matters.
MUST_CHECK struct error *local_open(const struct local_policy *policy, const char *url, int *fd);
