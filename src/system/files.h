// SPDX-License-Identifier: GPL-2.0-or-later
// The files of the system that builds: this machine's, or those of the root that stands in for it.
//
// Whatever asks about that system goes through here, with absolute paths as a build sees them. In a
// root, links and ".." are resolved as if it were /, so none leads to a file of this machine.
#pragma once

#include "system/system.h"
#include "util/buf.h"
#include "util/error.h"
#include "util/vec.h"

#include <sys/stat.h>

// Whether there is a root, and the path is not in an exposed folder.
bool system_is_in_root(const struct system *system, const char *path);

// Opens a regular file for reading, or returns -1 with errno.
int system_open_file(const struct system *system, const char *path);
MUST_CHECK struct error *system_read(const struct system *system, const char *path,
                                     struct buf *buf);
// For a file that a system need not have. It warns of one that is too large.
void system_read_if_there(const struct system *system, const char *path, struct buf *buf);
bool system_stat(const struct system *system, const char *path, struct stat *status);
bool system_lstat(const struct system *system, const char *path, struct stat *status);
// True for a dangling symlink too.
bool system_exists(const struct system *system, const char *path);
bool system_is_folder(const struct system *system, const char *path);
bool system_is_program(const struct system *system, const char *path);
// The names in a folder, sorted by bytes. One that is missing or closed has none.
strv system_list(struct arena *arena, const struct system *system, const char *path);
// The path without links, or NULL if it leads nowhere.
const char *system_real_path(struct arena *arena, const struct system *system, const char *path);
// The path of a program in a PATH-like list, or NULL.
const char *system_search(struct arena *arena, const struct system *system, const char *name,
                          const char *search_path);
