// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/owners.h"

#include "system/dpkg.h"
#include "system/files.h"
#include "util/path.h"
#include "util/str.h"

#include <string.h>

#define DPKG_INFO "/var/lib/dpkg/info"

struct holder {
	struct owner *owner;
	const struct holder *next;
};

// A host has some 100,000 paths, of which few are asked for. A map of them would cost more than
// all the rest of a start, so they only get chains, by their hash.
struct listed {
	const char *path;
	struct owner *owner;
	const struct listed *next;
};

struct owners {
	struct arena *arena;
	const struct system *system;
	VEC(struct owner *) all;
	struct map by_name; // also by what they provide -> struct holder
	const struct listed *by_path[1 << 15];
};

static void hold(struct arena *arena, struct map *map, const char *key, struct owner *owner)
{
	map_put(arena, map, key,
	        arena_copy(arena, &(struct holder){owner, map_get(map, key)},
	                   sizeof(struct holder)));
}

// With a merged /usr, dpkg may know a file under either path.
static const char *path_key(const char *path)
{
	return starts_with(path, "/usr/") ? path + strlen("/usr") : path;
}

static const struct listed **chain_of(struct owners *owners, const char *key)
{
	unsigned hash;

	HASH_VALUE(key, strlen(key), hash);
	return &owners->by_path[hash % ARRAY_SIZE(owners->by_path)];
}

static void read_list(struct owners *owners, const char *list)
{
	struct arena *arena = owners->arena;
	size_t length = strchr(list, ':') ? strcspn(list, ":") : strlen(list) - strlen(".list");
	const char *name = arena_strndup(arena, list, length);
	const struct holder *holder = map_get(&owners->by_name, name);
	autobuf struct buf text = {0};

	while (holder && !streq(holder->owner->name, name))
		holder = holder->next;
	system_read_if_there(owners->system, path_join(arena, DPKG_INFO, list), &text);
	for (char *rest = buf_copy(arena, &text), *line; holder && (line = strsep(&rest, "\n"));) {
		const struct listed **chain = chain_of(owners, path_key(line));

		*chain = arena_copy(arena, &(struct listed){path_key(line), holder->owner, *chain},
		                    sizeof(**chain));
	}
}

struct owners *owners_read(struct arena *arena, const struct system *system)
{
	struct owners *owners = arena_new(arena, struct owners);
	dpkg_packages installed = dpkg_installed(arena, system);
	strv files = system_list(arena, system, DPKG_INFO);

	owners->arena = arena;
	owners->system = system;
	vec_each (package, &installed) {
		struct owner *owner = arena_new(arena, struct owner);

		*owner = (struct owner){package->name, package->source,
		                        .paragraph = package->paragraph};

		strv names = dpkg_named_in(arena, owner->paragraph, "Provides");

		vec_push(arena, &owners->all, owner);
		vec_push(arena, &names, owner->name);
		vec_each (name, &names)
			hold(arena, &owners->by_name, *name, owner);
	}
	vec_each (file, &files)
		if (ends_with(*file, ".list"))
			read_list(owners, *file);
	return owners;
}

static void mark_with_needs(struct owners *owners, struct owner *owner, int mark)
{
	if (owner->mark >= mark)
		return;
	owner->mark = mark;

	strv needs = dpkg_named_in(owners->arena, owner->paragraph, "Depends"),
	     first = dpkg_named_in(owners->arena, owner->paragraph, "Pre-Depends");

	strv_extend(owners->arena, &needs, &first);
	// dpkg and debconf only install a package, and would bring half the system.
	vec_each (name, &needs)
		for (const struct holder *holder = map_get(&owners->by_name, *name);
		     holder && !has_word("dpkg debconf", holder->owner->name);
		     holder = holder->next)
			mark_with_needs(owners, holder->owner, mark);
}

static struct owner *find(struct owners *owners, const char *path)
{
	struct owner *best = NULL;

	path = path_key(path);
	for (const struct listed *file = *chain_of(owners, path); file; file = file->next)
		if (streq(file->path, path) && (!best || file->owner->mark > best->mark))
			best = file->owner;
	return best;
}

// A link such as /usr/bin/awk has no owner, but what it leads to has.
static struct owner *follow(struct owners *owners, const char *path)
{
	struct owner *owner = find(owners, path);
	const char *real = owner ? NULL : system_real_path(owners->arena, owners->system, path);

	return real ? find(owners, real) : owner;
}

const struct owner *owners_find(struct owners *owners, const char *path)
{
	return follow(owners, path);
}

bool owners_mark_file(struct owners *owners, const char *path, int mark)
{
	struct owner *owner = follow(owners, path);

	if (owner)
		mark_with_needs(owners, owner, mark);
	return owner;
}

// What serves only to compile against it counts if there is nothing else.
static void mark_source(struct owners *owners, const char *source, int mark)
{
	bool found = false;

	for (int headers = 0; headers < 2 && !found; headers++) {
		vec_each (owner, &owners->all) {
			if (!streq((*owner)->source, source) ||
			    ends_with((*owner)->name, "-dev") != headers)
				continue;
			mark_with_needs(owners, *owner, mark);
			found = true;
		}
	}
}

// Debian puts "lib" before a name, and a version or "-utils" after it.
static bool is_called(const char *debian, const char *name)
{
	const char *rest = skip_prefix(debian, name);

	if (!rest && starts_with(debian, "lib"))
		rest = skip_prefix(debian + strlen("lib"), name);
	return rest && (!*rest || made_of(rest, DIGITS ".-") || streq(rest, "-utils"));
}

bool owners_mark_software(struct owners *owners, const char *name_or_path, int mark)
{
	const struct owner *of_file = *name_or_path == '/' ? follow(owners, name_or_path) : NULL;
	const char *name = lower_case(owners->arena, name_or_path);
	bool found = false;

	vec_each (owner, &owners->all) {
		if (!(of_file && *owner == of_file) && !streq((*owner)->name, name) &&
		    !is_called((*owner)->source, name))
			continue;
		mark_source(owners, (*owner)->source, mark);
		found = true;
	}
	return found;
}
