// SPDX-License-Identifier: GPL-2.0-or-later
// Maps from strings to pointers, in an arena, in the order of insertion.
#pragma once

#include "util/arena.h"

#include <uthash.h>

struct map_entry {
	const char *key;
	void *value;
	UT_hash_handle hh;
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

// NOLINTBEGIN(bugprone-macro-parentheses): `entry` is a name to declare.
#define map_each(entry, map) \
	for (struct map_entry *entry = (map)->entries; entry; entry = entry->hh.next)
// NOLINTEND(bugprone-macro-parentheses)
