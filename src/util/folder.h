// SPDX-License-Identifier: GPL-2.0-or-later
// Making, listing, walking and removing folders, without following symlinks inside them.
#pragma once

#include "util/error.h"
#include "util/vec.h"

#include <sys/stat.h>

bool is_folder(const char *path);
// With its parents.
MUST_CHECK struct error *folder_make(const char *path);

// The names, sorted by bytes. A missing folder has none.
MUST_CHECK struct error *folder_list(struct arena *arena, const char *path, strv *names);
// Only those that start with a text.
MUST_CHECK struct error *folder_list_starting(struct arena *arena, const char *path,
                                              const char *start, strv *names);
// All of an open folder. `path` is for messages.
MUST_CHECK struct error *folder_list_fd(struct arena *arena, int fd, const char *path, strv *names);
// The same with less work, for a folder that was just opened for reading.
MUST_CHECK struct error *folder_list_and_close(struct arena *arena, int fd, const char *path,
                                               strv *names);

// Valid only during the visit.
struct walk_entry {
	int folder;       // open, for the *at() calls
	const char *name; // within that folder
	const char *path; // from the root of the walk
	struct stat status;
	bool skip; // set by the visitor: do not enter this folder
};

typedef struct error *walk_visitor(void *context, struct walk_entry *entry);

// Visits all below the root in sorted order, a folder before its content.
MUST_CHECK struct error *folder_walk(const char *root, walk_visitor *visit, void *context);
MUST_CHECK struct error *folder_walk_fd(int root, walk_visitor *visit, void *context);

// Removes a file, or a folder with all in it whatever the modes. A missing one is fine.
MUST_CHECK struct error *folder_remove(const char *path);
MUST_CHECK struct error *folder_remove_at(int parent, const char *name);

// Whether its disk has next to no room left, for bytes or for files.
bool folder_is_full(const char *path);
