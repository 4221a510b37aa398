// SPDX-License-Identifier: GPL-2.0-or-later
// Maps from strings to pointers, in an arena, in the order of insertion.
#pragma once

#include "util/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct map_entry {
	const char *key;
	void *value;
	struct map_entry *next;
	// A trie over the hashes, two bits to a level. It never has to move, which suits an arena.
	uint64_t hash;
	struct map_entry *below[4];
	// Kept in the first entry alone, so that copies of a map stay one map.
	struct map_entry *last;
	size_t size;
};

// A map starts as {0}.
struct map {
	struct map_entry *entries;
};

// NULL if the key is absent.
void *map_get(const struct map *map, const char *key);
bool map_has(const struct map *map, const char *key);
// Sets or replaces. The key is not copied: it must live as long as the map.
void map_put(struct arena *arena, struct map *map, const char *key, const void *value);
size_t map_size(const struct map *map);
// For other tables. Any of its bits may be taken.
uint64_t map_hash(const char *key);

// NOLINTBEGIN(bugprone-macro-parentheses): `entry` is a name to declare.
#define map_each(entry, map) \
	for (struct map_entry *entry = (map)->entries; entry; entry = entry->next)
// NOLINTEND(bugprone-macro-parentheses)
