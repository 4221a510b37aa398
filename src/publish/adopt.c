// SPDX-License-Identifier: GPL-2.0-or-later
// A store that is a folder may hold packages of which its catalog knows nothing.
#include "publish/catalog.h"

#include "store/published.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

static void adopt_file(struct arena *arena, struct catalog *catalog, const char *folder,
                       const char *path)
{
	json_t *known = json_object_get(catalog->packages, path);
	json_auto_t *entry = NULL;

	if (known && entry_state(known) != ENTRY_GONE)
		return;

	autoerror struct error *error = entry_read(folder, path, true, &entry);
	const char *hash = entry_text(known, "sha256");

	if (error || (*hash && !streq(hash, entry_text(entry, "sha256"))))
		vec_push(arena, &catalog->damaged, path);
	else
		catalog_set(catalog, path, *hash ? known : entry, ENTRY_LISTED);
}

struct error *catalog_adopt(struct arena *arena, struct catalog *catalog, const char *folder)
{
	strv files = {0}, remembered = {0};
	const char *name;
	json_t *entry;

	TRY(packages_below(arena, folder, &files));
	TRY(packages_below(arena, path_join(arena, folder, OUTPUT_RELEASED_FOLDER), &remembered));
	vec_each (path, &files)
		adopt_file(arena, catalog, folder, *path);
	vec_each (path, &remembered) {
		if (json_object_get(catalog->packages, *path))
			continue;

		json_auto_t *gone = json_pack("{so*}", "record", published_record(folder, *path));

		json_object_del(entry_record(gone), PROVENANCE_KEY);
		if (*entry_text(gone, "name"))
			catalog_set(catalog, *path, gone, ENTRY_GONE);
	}
	json_object_foreach (catalog->packages, name, entry) {
		const char *file = path_join(arena, folder, name),
			   *mark = published_yank_path(arena, folder, name);
		enum entry_state state = !file_exists(file)  ? ENTRY_GONE
		                         : file_exists(mark) ? ENTRY_YANKED
		                                             : ENTRY_LISTED;

		if (entry_is_stored(entry) && state != entry_state(entry))
			catalog_set(catalog, name, entry, state);
	}
	return NULL;
}
