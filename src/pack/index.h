// SPDX-License-Identifier: GPL-2.0-or-later
// The indexes of an output folder: one for each folder of packages.
#pragma once

#include "pack/json.h"
#include "pack/package.h"
#include "util/map.h"

// Where a package says which recipe it came from, as "cat/pkg".
#define ORIGIN_KEY "exheres_package"

struct repository {
	const char *folder;  // below the output folder
	bool has_subfolders; // the packages lie one level further down
	bool needs_md5;
	const char *extensions[2];
	// What the index says of one package, as an object with a "name". The size and the hashes
	// are added afterwards.
	struct error *(*read)(const char *path, bool verify, json_t **record);
	// Writes the index of a folder from an object of records by file name, in sorted order.
	struct error *(*write)(const char *folder, json_t *packages);
};

#define DECLARE_REPOSITORY(constant, id) extern const struct repository id##_repository;
EACH_FAMILY(DECLARE_REPOSITORY)

// Writes an index file, unless it has this content already: mirrors and clients go by its time.
MUST_CHECK struct error *index_write(const char *folder, const char *name,
                                     const struct buf *content);
// Adds to `origins` which "cat/pkg" has each name among the packages that were last indexed.
void index_origins(struct arena *arena, const char *output, enum family family,
                   struct map *origins);
