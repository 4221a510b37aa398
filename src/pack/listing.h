// SPDX-License-Identifier: GPL-2.0-or-later
// The files of one package: those of the image, as its format wants them, and those that it adds.
#pragma once

#include "pack/format.h"

typedef VEC(const struct image_file *) listing;

// A copy, for a format to change.
NEVER_NULL struct image_file *listing_copy(struct arena *arena, const struct image_file *file);
// A file with this content, which is copied.
NEVER_NULL const struct image_file *listing_make_file(struct arena *arena, const char *path,
                                                      const struct buf *content, mode_t mode);
// Sorts by path. Two files on one path are an error.
MUST_CHECK struct error *listing_sort(listing *files);

// The rest of a flat path below lib/pythonX.Y/site-packages, or NULL.
const char *python_site_path(const char *path);
// The X.Y of the image's Python modules, or NULL.
const char *python_version(struct arena *arena, const struct image *image);

// Appends a POSIX sh script that runs those of two install-time phases that the package has, in the
// prefix that the shell word `prefix` gives. Returns false if it has neither. `second` may be NULL.
bool hook_script(const struct package *package, const char *first, const char *second,
                 const char *prefix, struct buf *script);
