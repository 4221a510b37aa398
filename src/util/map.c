// SPDX-License-Identifier: GPL-2.0-or-later
#define uthash_malloc(size) arena_alloc(arena, 1, size)
#define uthash_free(memory, size) ((void)0)

#include "util/map.h"

static struct map_entry *find(const struct map *map, const char *key)
{
	struct map_entry *entry;

	HASH_FIND_STR(map->entries, key, entry);
	return entry;
}

void *map_get(const struct map *map, const char *key)
{
	struct map_entry *entry = find(map, key);

	return entry ? entry->value : NULL;
}

bool map_has(const struct map *map, const char *key)
{
	return find(map, key) != NULL;
}

void map_put(struct arena *arena, struct map *map, const char *key, const void *value)
{
	struct map_entry *entry = find(map, key);

	if (!entry) {
		entry = arena_new(arena, struct map_entry);
		entry->key = key;
		HASH_ADD_KEYPTR(hh, map->entries, key, strlen(key), entry);
	}
	entry->value = (void *)value;
}

size_t map_size(const struct map *map)
{
	return HASH_COUNT(map->entries);
}
