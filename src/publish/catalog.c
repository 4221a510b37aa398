// SPDX-License-Identifier: GPL-2.0-or-later
#include "publish/catalog.h"

#include "store/index.h"
#include "store/published.h"
#include "store/release/layout.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <limits.h>
#include <sys/random.h>
#include <zstd.h>

enum {
	CATALOG_FORMAT = 1
};

static const char *const state_names[] = {"claimed", "listed", "yanked", "gone"};

void catalog_free(struct catalog *catalog)
{
	json_decref(catalog->packages);
	*catalog = (struct catalog){0};
}

struct sha256 random_id(void)
{
	char bytes[16];

	if (getrandom(bytes, sizeof(bytes), 0) != sizeof(bytes))
		abort();
	return sha256_of(bytes, sizeof(bytes));
}

enum family family_of_path(const char *path)
{
	autoarena struct arena scratch = {0};
	strv parts = strv_split(&scratch, path, '/');

	if (parts.n < 2 || parts.n > 3 || !streq(path, text_printable(&scratch, path)) ||
	    strlen(path_base(path)) > NAME_MAX ||
	    (parts.n == 3 && !made_of(parts.v[1], LETTERS DIGITS "-_")))
		return FAMILY_COUNT;
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		if (streq(parts.v[0], repositories[family]->folder) &&
		    (parts.n == 3 || !repositories[family]->has_subfolders) &&
		    is_package_name(repositories[family], path_base(path)))
			return family;
	return FAMILY_COUNT;
}

struct error *packages_below(struct arena *arena, const char *folder, strv *paths)
{
	strv folders = {0}, names;

	for (enum family family = 0; family < FAMILY_COUNT; family++)
		TRY(repository_folders(arena, folder, repositories[family], &folders));
	vec_each (each, &folders) {
		TRY(folder_list(arena, path_join(arena, folder, *each), &names));
		vec_each (name, &names)
			if (family_of_path(path_join(arena, *each, *name)) != FAMILY_COUNT)
				vec_push(arena, paths, path_join(arena, *each, *name));
	}
	return NULL;
}

enum entry_state entry_state(const json_t *entry)
{
	const char *name = json_text_at(entry, "state");

	for (enum entry_state state = 0; state < ENTRY_NONE; state++)
		if (streq(name, state_names[state]))
			return state;
	return ENTRY_NONE;
}

bool entry_is_stored(const json_t *entry)
{
	return entry_state(entry) == ENTRY_LISTED || entry_state(entry) == ENTRY_YANKED;
}

json_t *entry_record(const json_t *entry)
{
	return json_object_get(entry, "record");
}

const char *entry_text(const json_t *entry, const char *key)
{
	return json_text_at(entry_record(entry), key);
}

static const char *content_of(const json_t *entry)
{
	const char *content = json_string_value(
		json_object_get(json_object_get(entry_record(entry), BUILD_INFO_KEY), "content"));

	return content ? content : entry_text(entry, "sha256");
}

bool entries_agree(const json_t *a, const json_t *b)
{
	return streq(content_of(a), content_of(b));
}

bool entry_agrees_with_file(const json_t *entry, const char *output, const char *path)
{
	autofree char *whole = xasprintf("%s/%s", output, path);
	json_t *record = NULL;
	autoerror struct error *error =
		repositories[family_of_path(path)]->read(whole, false, &record);
	json_auto_t *ours = json_pack("{so*}", "record", record);

	return !error && *content_of(ours) && entries_agree(ours, entry);
}

struct error *entry_read(const char *output, const char *path, bool verify, json_t **entry)
{
	json_auto_t *record = NULL, *notes = published_record(output, path);
	const char *key;
	json_t *value;

	TRY(error_wrap(
		index_record(output, repositories[family_of_path(path)], path, verify, &record),
		"cannot read %s/%s", output, path));
	if (!notes)
		notes = json_object();
	if (!json_object_get(notes, LAYOUT_KEY))
		json_object_set_new(notes, LAYOUT_KEY,
		                    published_layout(output, family_of_path(path), path));
	json_object_foreach (record, key, value)
		json_object_del(notes, key);
	json_object_del(notes, STORED_KEY);
	json_object_del(notes, RELEASE_TIME_KEY);
	json_object_del(record, PROVENANCE_KEY);
	*entry = json_pack("{sO sO*}", "record", record, "notes",
	                   json_object_size(notes) ? notes : NULL);
	return NULL;
}

void catalog_set(struct catalog *catalog, const char *path, json_t *entry, enum entry_state state)
{
	json_object_set_new(entry, "state", json_string(state_names[state]));
	json_object_set(catalog->packages, path, entry);
	catalog->changed = true;
	if (state != ENTRY_CLAIMED)
		catalog->edition = random_id();
}

static struct error *expand(const struct buf *bytes, json_t **value)
{
	unsigned long long size = ZSTD_getFrameContentSize(bytes->data, bytes->size);
	autobuf struct buf text = {0};
	json_error_t fault;

	if (size >= ZSTD_CONTENTSIZE_ERROR)
		return error_new("it is not zstd");
	if (size > limit_get(LIMIT_CATALOG_SIZE))
		return limit_error(LIMIT_CATALOG_SIZE, "it is too large");
	if (ZSTD_decompress(buf_reserve(&text, size), size, bytes->data, bytes->size) != size)
		return error_new("it is cut short or damaged");
	*value = json_loadb(text.data, size, 0, &fault);
	return *value ? NULL : error_new("it is not JSON: %s", fault.text);
}

struct error *catalog_parse(const struct buf *bytes, struct catalog *catalog)
{
	json_auto_t *value = NULL;
	const char *id, *edition, *path;
	json_t *packages, *entry;
	struct sha256 hash;

	*catalog = (struct catalog){json_object()};
	if (!bytes)
		return NULL;
	TRY(expand(bytes, &value));
	if (json_integer_value(json_object_get(value, "format")) > CATALOG_FORMAT)
		return error_advise(error_new("a later exbuild wrote it"), "upgrade exbuild");
	if (json_unpack(value, "{ss ss so}", "id", &id, "edition", &edition, "packages",
	                &packages) < 0 ||
	    !json_is_object(packages) || !sha256_parse(id, &catalog->id) ||
	    (*edition && !sha256_parse(edition, &catalog->edition)))
		return error_new("it is not a catalog");
	json_object_foreach (packages, path, entry)
		if (family_of_path(path) == FAMILY_COUNT || entry_state(entry) == ENTRY_NONE ||
		    !*entry_text(entry, "name") ||
		    (entry_state(entry) != ENTRY_GONE &&
		     !sha256_parse(entry_text(entry, "sha256"), &hash)))
			return error_new("'%.200s' is not a package", path);
	json_decref(catalog->packages);
	catalog->packages = json_incref(packages);
	return NULL;
}

void catalog_print(const struct catalog *catalog, struct buf *bytes)
{
	json_auto_t *value =
		json_pack("{si ss ss sO}", "format", CATALOG_FORMAT, "id", catalog->id.hex,
	                  "edition", catalog->edition.hex, "packages", catalog->packages);
	autobuf struct buf text = {0};
	ZSTD_CCtx *context = ZSTD_createCCtx();

	if (!context)
		out_of_memory();
	json_append(&text, value);
	ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);

	size_t room = ZSTD_compressBound(text.size);
	size_t size = ZSTD_compress2(context, buf_reserve(bytes, room), room, text.data, text.size);

	ZSTD_freeCCtx(context);
	if (ZSTD_isError(size))
		out_of_memory();
	buf_resize(bytes, bytes->size + size);
}

struct error *catalog_index(struct arena *arena, const struct catalog *catalog, const char *folder,
                            strv *stranded)
{
	json_auto_t *folders = json_object();
	strv paths = {0};
	struct map families = {0};
	const char *name;
	json_t *value;

	json_object_foreach (catalog->packages, name, value)
		if (entry_state(value) != ENTRY_CLAIMED)
			vec_push(arena, &paths, name);
	strv_sort(&paths);
	vec_each (path, &paths) {
		name = path_folder(arena, *path);
		value = json_object_get(catalog->packages, *path);
		if (!json_object_get(folders, name)) {
			json_object_set_new(folders, name, json_object());
			map_put(arena, &families, name, *path);
		}
		if (entry_state(value) == ENTRY_LISTED)
			json_object_set(json_object_get(folders, name), path_base(*path),
			                entry_record(value));
	}
	json_object_foreach (folders, name, value) {
		enum family family = family_of_path(map_get(&families, name));
		json_auto_t *pinned = records_repin(arena, family, value, stranded);

		TRY(repositories[family]->write(path_join(arena, folder, name), pinned));
	}
	return NULL;
}
