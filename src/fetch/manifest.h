// SPDX-License-Identifier: GPL-2.0-or-later
// A package's Manifest: a line `DIST name size SHA256 … SHA512 …` for each download.
#pragma once

#include "fetch/digest.h"
#include "util/map.h"
#include "util/vec.h"

#define MANIFEST_NAME "Manifest"

// A manifest starts as {0}.
struct manifest {
	struct map entries; // by file name
	strv other_lines;   // comments and other tools' lines, which a rewrite keeps
};

// `file` is for messages.
MUST_CHECK struct error *manifest_parse(struct arena *arena, const char *text, const char *file,
                                        struct manifest *manifest);
// NULL if the file is not listed.
const struct digest *manifest_find(const struct manifest *manifest, const char *name);
void manifest_set(struct arena *arena, struct manifest *manifest, const char *name,
                  const struct digest *digest);
// The text, with the downloads sorted by name.
NEVER_NULL const char *manifest_format(struct arena *arena, const struct manifest *manifest);

// Refuses a name that is no plain file name, or that a Manifest could not hold.
MUST_CHECK struct error *download_name_check(const char *name);
