// SPDX-License-Identifier: GPL-2.0-or-later
// Files and folders as a tree in memory. A distribution is planned in these before a byte of it is
// written, so a component can be checked without being copied.
#pragma once

#include "util/buf.h"
#include "util/error.h"
#include "util/vec.h"

typedef VEC(struct item *) items;

struct item {
	const char *name;
	bool folder, executable;
	items children; // sorted by name

	// A file's content is one of these. With neither, it is a download that is not at hand.
	const char *root, *path; // for open_beneath()
	const char *text;
	const char *fault; // why it cannot be used, such as "is a socket", or NULL

	// For the assembly.
	bool excluded;
	struct component *component;        // of a folder in the workspace
	VEC(struct component *) components; // whose files are in a folder of the distribution
};

// An item, and its path from where a search began.
struct match {
	struct item *item;
	const char *path;
};

typedef VEC(struct match) matches;

NEVER_NULL struct item *item_new_folder(struct arena *arena);
// NULL if nothing is at that clean, relative path. "" is the folder itself.
struct item *item_find(const struct item *folder, const char *path);
// What a pattern matches, as the shell would see it. A name that exists is taken literally.
matches item_glob(struct arena *arena, struct item *folder, const char *pattern);
// The item itself if it is a file, else every file below it. Their paths start with `path`.
matches item_files(struct arena *arena, struct item *item, const char *path);

// Gives the item its name, and makes the folders above it. A folder is merged into one that is
// there, and a file replaces a file. Fails if a file and a folder meet.
MUST_CHECK struct error *item_put(struct arena *arena, struct item *folder, const char *path,
                                  struct item *item);
MUST_CHECK struct error *item_put_text(struct arena *arena, struct item *folder, const char *path,
                                       const char *text);

// Bounds what a few lines that copy copies can make. Starts as {.arena = ...}.
struct copier {
	struct arena *arena;
	uint64_t count, depth;
};

// Counts one more item, and one level of depth until copier_leave().
MUST_CHECK struct error *copier_enter(struct copier *copier);
void copier_leave(struct copier *copier);
// A copy without the children.
NEVER_NULL struct item *item_clone(struct arena *arena, const struct item *item);
// A copy with all below it.
MUST_CHECK struct error *item_copy(struct copier *copier, const struct item *item,
                                   struct item **copy);
