// SPDX-License-Identifier: GPL-2.0-or-later
#include "publish/mirror.h"

#include "store/index.h"
#include "store/pending_index.h"
#include "store/published.h"
#include "store/superseded.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#define COPY_FILE MIRROR_FOLDER "/catalog.json.zst"

struct error *mirror_enter(const char *output, int *lock)
{
	autoarena struct arena scratch = {0};
	strv released = {0};

	if (!is_folder(path_join(&scratch, output, MIRROR_FOLDER)))
		TRY(packages_below(&scratch, path_join(&scratch, output, OUTPUT_RELEASED_FOLDER),
		                   &released));
	if (released.n)
		TRY(file_write(path_join(&scratch, output, SENDS_ALL_FILE), "", 0));
	return lock_exclusive(path_join(&scratch, output, MIRROR_FOLDER "/lock"),
	                      "another run that publishes from the output folder", lock);
}

void mirror_load(const char *output, struct catalog *catalog)
{
	autofree char *path = xasprintf("%s/" COPY_FILE, output);
	autobuf struct buf bytes = {0};
	autoerror struct error *unread = file_read(path, &bytes);

	error_free(catalog_parse(unread ? NULL : &bytes, catalog));
}

struct error *mirror_record(const char *output, const char *path, const json_t *entry)
{
	autofree char *kept = xasprintf("%s/" OUTPUT_RELEASED_FOLDER "/%s", output, path);
	json_auto_t *record = json_copy(entry_record(entry));
	autobuf struct buf text = {0};

	if (!entry)
		return folder_remove(kept);
	json_object_update_missing(record, json_object_get(entry, "notes"));
	json_object_set_new(record, STORED_KEY, json_boolean(entry_is_stored(entry)));
	json_append(&text, record);
	return file_write_lightly(kept, text.data, text.size);
}

static struct error *update_marks(struct arena *arena, const char *output,
                                  const struct catalog *old, const struct catalog *catalog)
{
	const char *marks = path_join(arena, output, OUTPUT_YANKED_FOLDER), *name;
	strv marked = {0};
	json_t *entry;

	TRY(packages_below(arena, marks, &marked));
	vec_each (path, &marked)
		if (entry_state(json_object_get(catalog->packages, *path)) != ENTRY_YANKED &&
		    (!published_is_channel(output) ||
		     entry_state(json_object_get(old->packages, *path)) == ENTRY_YANKED))
			TRY(folder_remove(path_join(arena, marks, *path)));
	json_object_foreach (catalog->packages, name, entry)
		if (entry_state(entry) == ENTRY_YANKED &&
		    !file_exists(path_join(arena, marks, name)))
			TRY(file_write(path_join(arena, marks, name), "", 0));
	return NULL;
}

static struct error *write_owners(const char *output, const struct catalog *catalog)
{
	autofree char *file = xasprintf("%s/" STORED_OWNERS_FILE, output);
	json_auto_t *owners = json_object();
	autobuf struct buf text = {0};
	const char *path;
	json_t *entry;

	json_object_foreach (catalog->packages, path, entry) {
		const char *family = repositories[family_of_path(path)]->folder;

		if (!entry_is_stored(entry))
			continue;
		if (!json_object_get(owners, family))
			json_object_set_new(owners, family, json_object());
		json_object_set(json_object_get(owners, family), entry_text(entry, "name"),
		                json_object_get(entry_record(entry), PACKAGE_KEY));
	}
	json_append(&text, owners);
	return file_write_lightly(file, text.data, text.size);
}

// What the store lacks must not pass for released: it may have a number that is taken, and nothing
// has checked it against the store's packages. If the run wants it, it is packed again.
static struct error *set_aside(struct arena *arena, const char *output,
                               const struct catalog *catalog)
{
	struct superseded aside = {arena, output, ""};
	strv files = {0};

	TRY(packages_below(arena, output, &files));
	vec_each (path, &files) {
		const json_t *entry = json_object_get(catalog->packages, *path);

		if (!entry_is_stored(entry) || !entry_agrees_with_file(entry, output, *path))
			TRY(superseded_move(&aside, *path));
	}
	if (aside.paths.n)
		log_note("the output folder had %zu package file%s that the store lacks, now in %s",
		         aside.paths.n, aside.paths.n == 1 ? "" : "s", aside.folder);
	return pending_index_add(&(struct store){output}, &(strv){0}, &aside.paths);
}

struct error *mirror_update(const char *output, const struct catalog *catalog)
{
	autoarena struct arena scratch = {0};
	const char *copy = path_join(&scratch, output, COPY_FILE), *name;
	autocatalog struct catalog old = {0};
	autobuf struct buf bytes = {0};
	struct catalog kept = *catalog;
	struct map has = {0};
	strv remembered = {0};
	json_t *entry;

	// The copy vouches for the records, so it is not there while they change.
	mirror_load(output, &old);
	TRY(folder_remove(copy));
	if (!published_is_channel(output))
		TRY(set_aside(&scratch, output, catalog));
	TRY(packages_below(&scratch, path_join(&scratch, output, OUTPUT_RELEASED_FOLDER),
	                   &remembered));
	vec_each (path, &remembered) {
		enum entry_state state = entry_state(json_object_get(catalog->packages, *path));

		map_put(&scratch, &has, *path, NULL);
		if (state != ENTRY_NONE && state != ENTRY_CLAIMED)
			continue;

		json_auto_t *record = published_record(output, *path);
		const json_t *stored = json_object_get(record, STORED_KEY);

		// A claim that we gave way to stays, and so does a channel's own record.
		if (stored ? state == ENTRY_NONE || json_is_true(stored)
		           : !published_is_channel(output))
			TRY(mirror_record(output, *path, NULL));
	}
	// A claim is left out: if this run makes the same bytes, it finishes the other's job.
	json_object_foreach (catalog->packages, name, entry)
		if (entry_state(entry) != ENTRY_CLAIMED &&
		    !(map_has(&has, name) &&
		      json_equal(entry, json_object_get(old.packages, name))))
			TRY(mirror_record(output, name, entry));
	TRY(update_marks(&scratch, output, &old, catalog));
	TRY(write_owners(output, catalog));
	kept.id = random_id();
	catalog_print(&kept, &bytes);
	return file_write_lightly(copy, bytes.data, bytes.size);
}
