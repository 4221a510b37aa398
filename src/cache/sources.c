// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/sources.h"

#include "cache/cache.h"
#include "util/known_hash.h"
#include "util/path.h"
#include "util/state_file.h"
#include "util/str.h"

#include <inttypes.h>
#include <time.h>

enum {
	// A file this young could be written again without a change in its times.
	SETTLING_SECONDS = 2
};

static const char *memory_path(struct arena *arena, const struct settings *settings,
                               const key_parts *about)
{
	struct sha256 name = {"unknown"};

	key_hash(about, &name);
	return arena_printf(arena, "%s/" CACHE_SOURCES "/%s", settings->cache_dir, name.hex);
}

static struct error *remember(const char *path, const char *value, const char *stamp)
{
	autobuf struct buf entries = {0};

	record_add(&entries, "content", value, NULL);
	record_add(&entries, "file", stamp, NULL);
	return state_file_write(path, &entries);
}

static const char *content_text(struct arena *arena, uint64_t size, const char *hash)
{
	return arena_printf(arena, "%" PRIu64 " %s", size, hash);
}

static const char *content_of(struct arena *arena, const struct settings *settings,
                              const struct recipe *recipe, const char *name)
{
	autoarena struct arena scratch = {0};
	struct key_part about = {name, recipe_variable(recipe, "DOWNLOADS")};
	const char *memory = memory_path(&scratch, settings, &(key_parts){&about, 1, 1});
	const char *path = path_join(&scratch, settings->distdir, name);
	records known = state_file_read(&scratch, memory);
	const char *content = records_value(&known, "content");
	const char *seen = records_value(&known, "file");
	struct stat status;
	struct sha256 hash;

	if (stat(path, &status) < 0 || !S_ISREG(status.st_mode))
		return content ? arena_strdup(arena, content) : NULL;

	const char *stamp = file_stamp(&scratch, &status);

	if (content && seen && streq(seen, stamp))
		return arena_strdup(arena, content);

	// If the file cannot be read, fetching says so. If the memory cannot be written, the next
	// run only takes longer.
	autoerror struct error *error = sha256_file(path, &hash);

	if (error)
		return NULL;
	content = content_text(arena, (uint64_t)status.st_size, hash.hex);
	error = remember(memory, content,
	                 time(NULL) - status.st_ctime < SETTLING_SECONDS ? "" : stamp);
	return content;
}

void sources_add(struct arena *arena, const struct settings *settings, const struct recipe *recipe,
                 const downloads *list, key_parts *key)
{
	vec_each (download, list) {
		const char *promised = download->sha256 ? download->sha256 : download->sha512;

		key_add(arena, key, arena_printf(arena, "source %s", download->name),
		        promised ? content_text(arena, download->size, promised)
		                 : content_of(arena, settings, recipe, download->name));
	}
}

bool sources_present(const struct settings *settings, const downloads *list)
{
	autoarena struct arena scratch = {0};
	struct stat status;

	vec_each (download, list)
		if (stat(path_join(&scratch, settings->distdir, download->name), &status) < 0)
			return false;
	return true;
}

key_parts sources_hashes(struct arena *arena, const struct settings *settings,
                         const downloads *list)
{
	key_parts hashes = {0};

	vec_each (download, list) {
		struct sha256 hash;
		uint64_t size;

		if (sha256_parse(download->sha256, &hash) ||
		    known_hash(settings->cache_dir,
		               path_join(arena, settings->distdir, download->name), &size, &hash))
			key_add_hash(arena, &hashes, download->name, hash);
	}
	return hashes;
}
