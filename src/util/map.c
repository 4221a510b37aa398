// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/map.h"

// FNV-1a, then a multiplication that carries the last bytes into the high bits.
uint64_t map_hash(const char *key)
{
	uint64_t hash = 0xcbf29ce484222325;

	for (; *key; key++)
		hash = (hash ^ (unsigned char)*key) * 0x100000001b3;
	return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
}

// Where the key's entry is, or would go.
static struct map_entry **place_of(struct map_entry **place, const char *key, uint64_t hash)
{
	for (uint64_t way = hash; *place; way <<= 2) {
		if ((*place)->hash == hash && strcmp((*place)->key, key) == 0)
			break;
		place = &(*place)->below[way >> 62];
	}
	return place;
}

static struct map_entry *find(const struct map *map, const char *key)
{
	struct map_entry *first = map->entries;

	return first ? *place_of(&first, key, map_hash(key)) : NULL;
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
	uint64_t hash = map_hash(key);
	struct map_entry **place = place_of(&map->entries, key, hash);

	if (!*place) {
		*place = arena_new(arena, struct map_entry);
		**place = (struct map_entry){.key = key, .hash = hash};
		if (map->entries->last)
			map->entries->last->next = *place;
		map->entries->last = *place;
		map->entries->size++;
	}
	(*place)->value = (void *)value;
}

size_t map_size(const struct map *map)
{
	return map->entries ? map->entries->size : 0;
}
