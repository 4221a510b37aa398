// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/unnoted.h"

#include "util/folder.h"
#include "util/known_hash.h"
#include "util/path.h"
#include "util/state_file.h"
#include "util/str.h"

// Maps a SHA-256 to the strv of the sightings that name it. Nothing writes them, so they are read
// once in a process.
static const struct map *sightings(const char *cache_dir)
{
	static struct arena arena;
	static struct map by_content;
	static const char *folder;
	strv names = {0};

	if (folder)
		return &by_content;
	folder = path_join(&arena, cache_dir, UNNOTED_SIGHTINGS);
	error_free(folder_list(&arena, folder, &names));
	vec_each (name, &names) {
		records list = state_file_read(&arena, path_join(&arena, folder, *name));
		const char *content = records_value(&list, "content");
		const char *space = content ? strchr(content, ' ') : NULL;

		if (!space)
			continue;
		if (!map_has(&by_content, space + 1))
			map_put(&arena, &by_content, space + 1, arena_new(&arena, strv));
		strv_add_once(&arena, map_get(&by_content, space + 1), *name);
	}
	return &by_content;
}

bool unnoted_is_doubtful(const char *cache_dir, const struct download *download, const char *path)
{
	const struct map *by_content = sightings(cache_dir);
	autohasher struct hasher hasher = {0};
	struct sha256 content, own;
	uint64_t size;

	if (!map_size(by_content) || !known_hash(cache_dir, path, &size, &content))
		return false;
	hasher_start(&hasher, HASH_SHA256);
	hasher_add_field(&hasher, download->name);
	hasher_add_field(&hasher, download->listed_in);
	hasher_finish(&hasher, own.hex);

	const strv *names = map_get(by_content, content.hex);

	return names && (names->n > 1 || !streq(names->v[0], own.hex));
}
