// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/layer.h"

#include "pipeline/stage.h"
#include "serial/state_file.h"
#include "shell/overlay.h"
#include "syntax/prefix.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
	// Trying an overlay takes about as long as linking and removing this many files.
	WORTH_AN_OVERLAY = 500
};

static const char *layer_of(struct arena *arena, const char *cache, const struct cache_entry *entry)
{
	return arena_printf(arena, "%s/" CACHE_LAYERS "/%s-%s", cache, entry->key.hex,
	                    entry->digest.hex);
}

// A new hard link changes a file's ctime, so that is kept apart from what only damage changes.
struct stamps {
	struct buf shape, times;
	struct timespec start;
	bool unsettled;
};

static void stamps_free(struct stamps *stamps)
{
	buf_free(&stamps->shape);
	buf_free(&stamps->times);
}

static void add_stamp(struct stamps *stamps, const char *name, const struct stat *status,
                      bool shared)
{
	const uint64_t shape[] = {status->st_ino, status->st_mode, (uint64_t)status->st_size};

	buf_add(&stamps->shape, name, strlen(name) + 1);
	buf_add(&stamps->shape, shape, sizeof(shape));
	buf_add(shared ? &stamps->times : &stamps->shape, &status->st_ctim,
	        sizeof(status->st_ctim));
	stamps->unsettled |= !file_had_settled(status, stamps->start);
}

static struct error *stamp_entry(void *stamps, struct walk_entry *entry)
{
	add_stamp(stamps, entry->name, &entry->status,
	          S_ISREG(entry->status.st_mode) && entry->status.st_nlink > 1);
	return NULL;
}

// The layer's files stand for the result's. The rest of that is in the note's list "others".
static struct error *take_stamps(const char *layer, const char *result, const records *note,
                                 struct stamps *stamps)
{
	autoarena struct arena scratch = {0};

	clock_gettime(CLOCK_REALTIME, &stamps->start);
	vec_each (record, note) {
		for (size_t i = 1; streq(record->v[0], "others") && i < record->n; i++) {
			struct stat status = {0};

			lstat(path_join(&scratch, result, record->v[i]), &status);
			add_stamp(stamps, "", &status, true);
		}
	}
	return folder_walk(path_join(&scratch, layer, "files"), stamp_entry, stamps);
}

static struct error *write_note(const char *layer, const records *lists,
                                const struct stamps *stamps, bool hashed)
{
	autofree char *path = xasprintf("%s/note", layer);
	autobuf struct buf entries = {0};

	record_add(&entries, "shape", sha256_of(buf_text(&stamps->shape), stamps->shape.size).hex,
	           NULL);
	if (hashed && !stamps->unsettled)
		record_add(&entries, "times",
		           sha256_of(buf_text(&stamps->times), stamps->times.size).hex, NULL);
	vec_each (record, lists) {
		strv fields = record_list(record);

		if (!has_word("shape times", record->v[0]))
			record_add_list(&entries, record->v[0], &fields);
	}
	return state_file_write(path, &entries);
}

static bool is_noted(const records *note, const char *name, const struct buf *stamps)
{
	const char *noted = records_value(note, name);

	return noted && streq(noted, sha256_of(buf_text(stamps), stamps->size).hex);
}

static const char *result_of(struct arena *arena, const char *cache,
                             const struct cache_entry *entry)
{
	return path_folder(arena, cache_image(arena, cache, entry));
}

struct error *layer_verify(const struct workspace *workspace, const struct cache_entry *entry)
{
	autoarena struct arena scratch = {0};
	CLEANUP(stamps_free) struct stamps stamps = {0};
	const char *layer = layer_of(&scratch, workspace->settings->cache_dir, entry);

	if (!file_exists(layer))
		return cache_verify(workspace, entry);

	records note = state_file_read(&scratch, path_join(&scratch, layer, "note"));
	autoerror struct error *unread = take_stamps(
		layer, result_of(&scratch, workspace->settings->cache_dir, entry), &note, &stamps);
	bool whole = !unread && is_noted(&note, "shape", &stamps.shape);

	if (whole && is_noted(&note, "times", &stamps.times))
		return NULL;

	struct error *damage = cache_verify(workspace, entry);

	// Without either, the next run only takes longer.
	error_free(whole && !damage ? write_note(layer, &note, &stamps, true)
	                            : folder_remove(layer));
	return damage;
}

void layer_review(const struct workspace *workspace, const struct cache_entry *entry)
{
	autoarena struct arena scratch = {0};

	if (file_exists(layer_of(&scratch, workspace->settings->cache_dir, entry)))
		error_free(layer_verify(workspace, entry));
}

struct lister {
	struct arena *arena;
	const char *triplet;
	strv folders, files;
	strv others; // of the result: all that the layer has no hard link to
	strv wanted; // the flat paths that absolute links name
};

static struct error *list_layer(void *context, struct walk_entry *entry)
{
	struct lister *lister = context;
	struct arena *arena = lister->arena;
	const char *target = S_ISLNK(entry->status.st_mode)
	                             ? link_target(arena, entry->folder, entry->name)
	                             : NULL;

	vec_push(arena, S_ISDIR(entry->status.st_mode) ? &lister->folders : &lister->files,
	         arena_strdup(arena, entry->path));
	if (target && *target == '/')
		vec_push(arena, &lister->wanted,
		         prefix_flatten(prefix_resolve(arena, entry->path, target),
		                        lister->triplet));
	return NULL;
}

static struct error *list_result(void *context, struct walk_entry *entry)
{
	struct lister *lister = context;

	if (!S_ISREG(entry->status.st_mode) || entry->status.st_nlink == 1)
		vec_push(lister->arena, &lister->others, arena_strdup(lister->arena, entry->path));
	return NULL;
}

static struct error *fill_layer(const struct workspace *workspace, const struct cache_entry *entry,
                                const char *layer)
{
	autoarena struct arena scratch = {0};
	CLEANUP(stamps_free) struct stamps stamps = {0};
	autobuf struct buf text = {0};
	struct lister lister = {&scratch, workspace->profile.triplet};
	const char *files = path_join(&scratch, layer, "files"),
		   *result = result_of(&scratch, workspace->settings->cache_dir, entry);
	records lists = {0};
	bool clash;

	TRY(stage_alone(files, cache_image(&scratch, workspace->settings->cache_dir, entry),
	                lister.triplet, &clash));
	TRY(folder_walk(files, list_layer, &lister));
	TRY(folder_walk(result, list_result, &lister));
	record_add_list(&text, "folders", &lister.folders);
	record_add_list(&text, "files", &lister.files);
	record_add_list(&text, "others", &lister.others);
	record_add_list(&text, "wanted", &lister.wanted);
	if (clash)
		record_add(&text, "clash", "yes", NULL);
	TRY(records_parse(&scratch, text.data, text.size, &lists));
	TRY(take_stamps(layer, result, &lists, &stamps));
	return write_note(layer, &lists, &stamps, false);
}

// Of two builds that make one layer at once, the first one's stays.
static records open_layer(struct arena *arena, const struct workspace *workspace,
                          const struct cache_entry *entry)
{
	const char *layer = layer_of(arena, workspace->settings->cache_dir, entry), *transit;

	if (!file_exists(layer)) {
		autoerror struct error *error =
			cache_make_transit_folder(arena, workspace->settings->cache_dir, &transit);

		if (error)
			return (records){0};
		if ((error = folder_make(path_folder(arena, layer))) ||
		    (error = fill_layer(workspace, entry, transit)) || chmod(transit, 0755) < 0 ||
		    rename(transit, layer) < 0)
			error_free(folder_remove(transit));
	}
	return state_file_read(arena, path_join(arena, layer, "note"));
}

static struct error *count_entry(void *count, struct walk_entry *entry)
{
	entry->skip = ++*(size_t *)count >= WORTH_AN_OVERLAY;
	return NULL;
}

static bool are_large(const char *cache, const cache_entries *entries)
{
	autoarena struct arena scratch = {0};
	size_t count = 0;

	for (size_t i = 0; i < entries->n && count < WORTH_AN_OVERLAY; i++)
		error_free(folder_walk(cache_image(&scratch, cache, entries->v[i]), count_entry,
		                       &count));
	return count >= WORTH_AN_OVERLAY;
}

// Adds a layer's paths to those of the others. False if one hides another, or a standard folder.
static bool add_paths(struct arena *arena, const records *note, struct map *kinds, strv *wanted)
{
	vec_each (record, note) {
		const char *kind = record->v[0];
		bool folders = streq(kind, "folders");
		strv paths = record_list(record);

		if (streq(kind, "wanted"))
			strv_extend(arena, wanted, &paths);
		if (!folders && !streq(kind, "files"))
			continue;
		vec_each (path, &paths) {
			const char *before = map_get(kinds, *path);

			if ((before && !(folders && streq(before, kind))) ||
			    (!folders && !strchr(*path, '/') &&
			     has_word(PREFIX_HOST_FOLDERS, *path)))
				return false;
			if (!before)
				map_put(arena, kinds, *path, kind);
		}
	}
	return note->n && !records_value(note, "clash");
}

strv layers_for(struct arena *arena, const struct workspace *workspace,
                const cache_entries *entries)
{
	const char *cache = workspace->settings->cache_dir;
	autoarena struct arena scratch = {0};
	struct map kinds = {0};
	strv folders = {0}, wanted = {0};

	if (!overlay_may_work(workspace->system, entries->n) || !are_large(cache, entries))
		return (strv){0};
	vec_each (entry, entries) {
		records note = open_layer(&scratch, workspace, *entry);

		if (!add_paths(&scratch, &note, &kinds, &wanted))
			return (strv){0};
		vec_push(arena, &folders,
		         path_join(arena, layer_of(&scratch, cache, *entry), "files"));
	}
	// Such a link would be made to lead into the other package.
	vec_each (path, &wanted)
		if (map_has(&kinds, *path))
			return (strv){0};
	return overlay_works(&folders) ? folders : (strv){0};
}

struct underside {
	int root;
	bool hidden; // one of its folders, by a link or a file
};

static struct error *compare_entry(void *context, struct walk_entry *entry)
{
	struct underside *below = context;
	struct stat status;

	entry->skip = fstatat(below->root, entry->path, &status, AT_SYMLINK_NOFOLLOW) < 0 ||
	              !S_ISDIR(status.st_mode);
	below->hidden |= !entry->skip && !S_ISDIR(entry->status.st_mode);
	return NULL;
}

// An installer writes through a link to a folder, where an overlay would hide what lies below it.
static bool shows_whole(const char *layer, const strv *above)
{
	autoarena struct arena scratch = {0};
	autoclose int root = open(layer, O_PATH | O_DIRECTORY | O_CLOEXEC);
	strv standard = strv_words(&scratch, PREFIX_HOST_FOLDERS);
	struct underside below = {root};
	struct stat status;

	vec_each (name, &standard)
		if (fstatat(root, *name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
		    !S_ISDIR(status.st_mode))
			return false;
	vec_each (folder, above) {
		autoerror struct error *error = folder_walk(*folder, compare_entry, &below);

		if (error)
			return false;
	}
	return !below.hidden;
}

struct error *layers_add_locked(struct arena *arena, const struct workspace *workspace,
                                const dependency_list *packages, const struct locked_prefix *prefix,
                                strv *layers)
{
	const char *layer;

	if (!packages->n || prefix->copy || !overlay_may_work(workspace->system, layers->n))
		return locked_install(packages, prefix);
	TRY(locked_layer(arena, workspace, packages, prefix, &layer));
	if (!shows_whole(layer, layers) || !overlay_works(&(strv){&layer, 1, 1}))
		return locked_install(packages, prefix);
	vec_push(arena, layers, layer);
	return NULL;
}
