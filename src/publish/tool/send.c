// SPDX-License-Identifier: GPL-2.0-or-later
#include "publish/tool/send.h"

#include "package/dialect.h"
#include "publish/mirror.h"
#include "publish/tool/interfaces.h"
#include "store/published.h"
#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

struct sending {
	struct arena *arena;
	struct session *session;
	json_t *entries;   // of the output folder's files, by path
	strv lacking;      // those that the store does not have
	const char *taken; // the first whose name or number is another's
	struct map yanks;  // a path -> not NULL to yank it, NULL to list it again
};

// Two files with other names may still be one build to an installer, which then cannot tell which
// is newer. NULL if the name says it all.
static const char *build_key(struct arena *arena, const char *path, const json_t *entry)
{
	const struct dialect *dialect = dialects[family_of_path(path)];
	const struct build_info *info = build_info_read(arena, entry_record(entry));
	const char *variant = info ? variant_among(&info->offers) : NULL;

	if (!info || !dialect->number_key)
		return NULL;
	return arena_printf(arena, "%s %s %s %ju %s %s", path_folder(arena, path),
	                    entry_text(entry, "name"), entry_text(entry, "version"),
	                    (uintmax_t)info->id.number, variant ? variant : "",
	                    info->python ? info->python : "");
}

// Numbering must pass over the other's build next time, even if that is only claimed.
static struct error *give_way(struct sending *sending, const struct catalog *catalog,
                              const char *ours, const char *theirs)
{
	json_t *entry = json_object_get(catalog->packages, theirs);

	if (published_is_channel(sending->session->output))
		return error_advise(error_new("it has other content as %s than the output folder "
		                              "has released",
		                              theirs),
		                    "give an empty folder as --output");
	if (!sending->taken)
		sending->taken = ours;
	return mirror_record(sending->session->output, theirs, entry);
}

static struct error *claim(void *context, struct catalog *catalog)
{
	struct sending *sending = context;
	autoarena struct arena scratch = {0};
	struct map builds = {0};
	const char *path, *key;
	json_t *entry;

	sending->lacking.n = 0;
	json_object_foreach (catalog->packages, path, entry)
		if ((key = build_key(&scratch, path, entry)))
			map_put(&scratch, &builds, key, path);
	json_object_foreach (sending->entries, path, entry) {
		json_t *known = json_object_get(catalog->packages, path);

		if (entry_is_stored(known) && entries_agree(known, entry))
			continue;
		if (strv_has(&catalog->damaged, path))
			return error_advise(
				error_new("its %s is damaged, and no file is replaced", path),
				"restore it, or remove it");
		key = build_key(&scratch, path, entry);

		const char *rival = key ? map_get(&builds, key) : NULL;

		if (known && !streq(entry_text(known, "sha256"), entry_text(entry, "sha256"))) {
			TRY(give_way(sending, catalog, path, path));
			continue;
		}
		if (!known && rival &&
		    !entries_agree(json_object_get(catalog->packages, rival), entry))
			TRY(give_way(sending, catalog, path, rival));
		vec_push(sending->arena, &sending->lacking, path);
	}
	// All or none, since some are pinned to the numbers of others.
	catalog->changed &= !sending->taken;
	for (size_t i = 0; !sending->taken && i < sending->lacking.n; i++) {
		path = sending->lacking.v[i];
		if (entry_state(json_object_get(catalog->packages, path)) != ENTRY_CLAIMED)
			catalog_set(catalog, path, json_object_get(sending->entries, path),
			            ENTRY_CLAIMED);
	}
	return NULL;
}

static struct error *list(void *context, struct catalog *catalog)
{
	const struct sending *sending = context;
	json_int_t now = (json_int_t)(wall_seconds() * 1000);

	vec_each (path, &sending->lacking) {
		json_t *entry = json_object_get(catalog->packages, *path);

		if (!streq(entry_text(entry, "sha256"),
		           entry_text(json_object_get(sending->entries, *path), "sha256")))
			return error_advise(
				error_new("its catalog has lost the claim to %s", *path),
				"run it again");
		if (entry_is_stored(entry))
			continue;
		json_object_update(entry, json_object_get(sending->entries, *path));
		if (json_object_get(entry_record(entry), "timestamp"))
			json_object_set_new(entry_record(entry), "timestamp", json_integer(now));
		catalog_set(catalog, *path, entry, ENTRY_LISTED);
	}
	map_each (yank, &sending->yanks) {
		json_t *entry = json_object_get(catalog->packages, yank->key);
		enum entry_state state = yank->value ? ENTRY_YANKED : ENTRY_LISTED;

		if (entry_is_stored(entry) && entry_state(entry) != state)
			catalog_set(catalog, yank->key, entry, state);
	}
	return NULL;
}

static struct error *send_mark(struct sending *sending, const char *path, bool was_yanked)
{
	struct arena *arena = sending->arena;
	struct link *link = &sending->session->link;
	const char *name = path_join(arena, OUTPUT_YANKED_FOLDER, path),
		   *file = path_join(arena, sending->session->output, name);

	if (file_exists(file) == was_yanked)
		return NULL;
	map_put(arena, &sending->yanks, arena_strdup(arena, path), was_yanked ? NULL : name);
	if (was_yanked)
		return link_call(link, &(struct call){"DELETE", name, .tolerated = "404"});
	TRY(link_make_folder(link, path_folder(arena, name)));
	return link_call(link, &(struct call){"PUT", name, file});
}

// Only what this run changed: another may have yanked something since it fetched.
static struct error *send_marks(struct sending *sending, const struct catalog *fetched)
{
	const char *path;
	json_t *entry;

	json_object_foreach (fetched->packages, path, entry)
		if (entry_is_stored(entry))
			TRY(send_mark(sending, path, entry_state(entry) == ENTRY_YANKED));
	vec_each (new, &sending->lacking)
		TRY(send_mark(sending, *new, false));
	return NULL;
}

static struct error *upload(struct sending *sending)
{
	struct arena *arena = sending->arena;
	const char *output = sending->session->output;
	strv names = {0};

	vec_each (path, &sending->lacking) {
		const char *sbom = arena_printf(arena, OUTPUT_SBOM_FOLDER "/%s.spdx.json", *path);

		vec_push(arena, &names, *path);
		if (file_exists(path_join(arena, output, sbom)))
			vec_push(arena, &names, sbom);
		TRY(interfaces_offer(arena, output, *path, json_object_get(sending->entries, *path),
		                     &names));
	}
	return link_upload(&sending->session->link, output, &names);
}

static struct error *read_entries(struct sending *sending, struct map *files)
{
	const char *output = sending->session->output;
	strv released = {0};

	if (published_is_channel(output))
		TRY(packages_below(sending->arena, output, &released));
	vec_each (path, &released)
		if (!map_has(files, *path))
			map_put(sending->arena, files, *path, NULL);
	map_each (file, files) {
		json_t *entry;

		TRY(entry_read(output, file->key, false, &entry));
		json_object_set_new(entry, "made_from", json_text(file->value));
		json_object_set_new(sending->entries, file->key, entry);
	}
	return NULL;
}

struct error *send_files(struct session *session, struct map *files, const char **taken)
{
	json_auto_t *entries = json_object();
	struct sending sending = {session->link.arena, session, entries};
	autocatalog struct catalog fetched = {0};

	mirror_load(session->output, &fetched);
	TRY(read_entries(&sending, files));
	TRY(commit(session, claim, &sending, false));
	if (sending.taken) {
		*taken = arena_strdup(sending.arena, sending.taken);
		return NULL;
	}
	TRY(upload(&sending));
	TRY(send_marks(&sending, &fetched));
	TRY(commit(session, list, &sending, true));
	if (sending.lacking.n)
		log_note("published %zu package file%s", sending.lacking.n,
		         sending.lacking.n == 1 ? "" : "s");
	else if (!map_size(&sending.yanks))
		log_note("the store has it all already");
	return NULL;
}
