// SPDX-License-Identifier: GPL-2.0-or-later
// What the output folder remembers in .exbuild/: which of its files are current.
#pragma once

#include "settings.h"
#include "util/hash.h"
#include "util/map.h"

// The name under which a stamp lists the log, beside the formats.
#define STAMP_LOG "log"

// The files of one package that were made from the same result in the same way.
struct stamp {
	const struct settings *settings;
	const char *id;
	struct sha256 origin;
	struct map files;
};

// Holds no files if those in the folder have another origin.
struct stamp stamp_read(struct arena *arena, const struct settings *settings, const char *id,
                        struct sha256 origin);
// The absolute path of a format's file if it is untouched, else NULL.
const char *stamp_find(struct arena *arena, const struct stamp *stamp, const char *format);
// Like stamp_find(), but also reads a file that was moved or restored. Write the stamp afterwards.
const char *stamp_confirm(struct arena *arena, struct stamp *stamp, const char *format);
// The path is relative to the output folder.
MUST_CHECK struct error *stamp_add(struct arena *arena, struct stamp *stamp, const char *format,
                                   const char *path);
MUST_CHECK struct error *stamp_write(const struct stamp *stamp);
// To be held from reading a stamp to writing it.
MUST_CHECK struct error *stamp_lock(const struct settings *settings, const char *id, int *fd);

// `folder` is empty, or ends in a slash.
NEVER_NULL const char *output_private_path(struct arena *arena, const struct settings *settings,
                                           const char *folder, const char *name);
// Relative to the output folder.
NEVER_NULL const char *output_log_name(struct arena *arena, const char *id);

// A run is between these two. The last one to leave removes what killed runs left half written.
MUST_CHECK struct error *output_enter(const struct settings *settings, int *fd);
// `tidy` says that this run has left nothing of that kind itself.
void output_leave(const struct settings *settings, bool tidy, int *fd);
