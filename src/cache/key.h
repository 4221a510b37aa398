// SPDX-License-Identifier: GPL-2.0-or-later
// Cache keys: named parts that hash to one name, and what differs between two of them.
#pragma once

#include "util/hash.h"
#include "util/vec.h"

// The names of the parts that are more than a thing that "changed".
#define PART_METADATA "the recipe's metadata" // covers the recipe and its exlibs
#define PART_RECIPE "the recipe"
#define PART_TOOL "the toolchain's "  // followed by its name
#define PART_OPTIONS "options"        // words
#define PART_SETTINGS "settings"      // words
#define PART_TAINT "taint"            // why the other parts do not describe the result
#define PART_DEPENDENCY "dependency " // followed by the package

// The name is also how messages speak of the part.
struct key_part {
	const char *name;
	const char *value; // NULL while it is not known
};

typedef VEC(struct key_part) key_parts;

void key_add(struct arena *arena, key_parts *key, const char *name, const char *value);
void key_add_hash(struct arena *arena, key_parts *key, const char *name, struct sha256 hash);
void key_extend(struct arena *arena, key_parts *key, const key_parts *more);

// False if a part is not known.
bool key_hash(const key_parts *key, struct sha256 *hash);

// Says what is different in `key`, or returns NULL. Parts that are not known count as the same.
// So do the dependencies that `key` lacks, unless it is `whole`.
const char *key_explain(struct arena *arena, const key_parts *earlier, const key_parts *key,
                        bool whole);
