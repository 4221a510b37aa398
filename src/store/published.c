// SPDX-License-Identifier: GPL-2.0-or-later
#include "store/published.h"

#include "package/dialect.h"
#include "store/index.h"
#include "store/release/layout.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <ctype.h>

// Below it, each record has the path of its package.
static const char *ledger_of(struct arena *arena, const char *output)
{
	return path_join(arena, output, OUTPUT_RELEASED_FOLDER);
}

const char *published_yank_path(struct arena *arena, const char *output, const char *path)
{
	return arena_printf(arena, "%s/" OUTPUT_YANKED_FOLDER "/%s", output, path);
}

static const char *field_text(struct arena *arena, const json_t *record, const char *key)
{
	const json_t *value = json_object_get(record, key);

	if (json_is_integer(value))
		return arena_printf(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
	return arena_strdup(arena, json_is_string(value) ? json_string_value(value) : "");
}

// A package that does not record its build has only its format's spelling of the version.
static void guess_id(struct arena *arena, enum family family, const json_t *record,
                     struct published *build)
{
	struct version *version;
	// Release 0.1.0 wrote 1.06 as 1.0post6 for conda, and as 1.0z6 for mmpack.
	const char *text = str_replace(
		arena, str_replace(arena, build->label.version, "0post", "0"), "0z", "0");
	autoerror struct error *error = version_parse(arena, text, &version);

	if (!error && !record_build(arena, family, record, version, &build->id))
		build->id = (struct build_id){version};
}

json_t *published_record(const char *output, const char *path)
{
	autoarena struct arena scratch = {0};

	return json_load_file(path_join(&scratch, ledger_of(&scratch, output), path), 0, NULL);
}

static void add_build(struct arena *arena, const struct published_query *query, const char *path,
                      published_list *list)
{
	const char *whole = path_join(arena, query->output, path);
	json_auto_t *record = published_record(query->output, path);
	bool stored = json_is_true(json_object_get(record, STORED_KEY));
	struct published build = {
		.path = path, .gone = !stored && !file_exists(whole), .stored = stored};

	if (!record)
		error_free(repositories[query->family]->read(whole, false, &record));

	const char *name = json_string_value(json_object_get(record, "name"));
	const char *package = json_string_value(json_object_get(record, PACKAGE_KEY));

	if (!name || (query->name && strcasecmp(name, query->name) != 0) ||
	    (query->version &&
	     !record_build(arena, query->family, record, query->version, &build.id)))
		return;
	build.package = package ? arena_strdup(arena, package) : NULL;
	build.info = build_info_read(arena, record);
	build.yanked = file_exists(published_yank_path(arena, query->output, path));
	build.name = lower_case(arena, name);
	build.label = (struct package_label){field_text(arena, record, "version"),
	                                     field_text(arena, record, "build")};
	build.depends = repositories[query->family]->depends(arena, record);
	if (build.info)
		build.id = build.info->id;
	else if (!query->version)
		guess_id(arena, query->family, record, &build);

	const char *variant = build.info ? variant_among(&build.info->offers) : NULL;

	if (!variant || !query->variant || streq(variant, query->variant))
		vec_push(arena, list, build);
}

// Adds the paths below a root that are named like builds of the version, in one spelling.
static void list_paths(struct arena *arena, const struct published_query *query, const char *root,
                       const char *spelling, struct map *paths)
{
	const struct repository *repository = repositories[query->family];
	const char *start =
		arena_printf(arena, "%s%c%s", query->name, repository->after_name, spelling);
	strv folders = {0}, names;

	error_free(repository_folders(arena, root, repository, &folders));
	vec_each (folder, &folders) {
		error_free(folder_list_starting(arena, path_join(arena, root, *folder), start,
		                                &names));
		vec_each (name, &names) {
			const char *path = path_join(arena, *folder, *name),
				   *rest = *name + strlen(start);

			// After a dot comes a later version, or a series if the version has a plus.
			if ((*spelling
			             ? strchr(strchr(start, '+') ? "-_+." : "-_+", *rest) != NULL
			             : isdigit((unsigned char)*rest) || starts_with(rest, "scm")) &&
			    is_package_name(repository, *name) && !strv_has(&query->skip, path) &&
			    repository_suits(repository, path, query->machine))
				map_put(arena, paths, path, NULL);
		}
	}
}

static strv spellings_of(struct arena *arena, const struct published_query *query)
{
	struct version *release = NULL;
	strv spellings = {0};

	if (!query->version) {
		vec_push(arena, &spellings, "");
		return spellings;
	}
	error_free(version_parse(arena, version_without_revision(arena, query->version), &release));
	vec_push(arena, &spellings,
	         dialects[query->family]->version_text(arena, &(struct build_id){release}));
	// An output folder may hold eggs that are named with the recipe's spelling.
	if (query->family == FAMILY_EGG)
		strv_add_once(arena, &spellings, str_replace(arena, release->text, "-", "_"));
	return spellings;
}

published_list published_find(struct arena *arena, const struct published_query *query)
{
	published_list list = {0};
	strv spellings = spellings_of(arena, query);
	struct map paths = {0};

	vec_each (spelling, &spellings) {
		list_paths(arena, query, query->output, *spelling, &paths);
		list_paths(arena, query, ledger_of(arena, query->output), *spelling, &paths);
	}
	map_each (path, &paths)
		add_build(arena, query, path->key, &list);
	return list;
}

// Adds to `paths` each package below a root whose name holds a text.
static void list_all(struct arena *arena, const char *root, enum family family, const char *text,
                     struct map *paths)
{
	strv folders = {0}, names;

	error_free(repository_folders(arena, root, repositories[family], &folders));
	vec_each (folder, &folders) {
		error_free(folder_list(arena, path_join(arena, root, *folder), &names));
		vec_each (name, &names)
			if (is_package_name(repositories[family], *name) && strstr(*name, text))
				map_put(arena, paths, path_join(arena, *folder, *name), NULL);
	}
}

static published_list read_all_of(struct arena *arena, const char *output, enum family family,
                                  const struct map *paths)
{
	published_list list = {0};

	map_each (path, paths)
		add_build(arena, &(struct published_query){output, family}, path->key, &list);
	return list;
}

published_list published_all(struct arena *arena, const char *output, enum family family)
{
	struct map paths = {0};

	list_all(arena, output, family, "", &paths);
	list_all(arena, ledger_of(arena, output), family, "", &paths);
	return read_all_of(arena, output, family, &paths);
}

published_list published_yanked(struct arena *arena, const char *output, enum family family,
                                const struct version *version)
{
	strv spellings =
		spellings_of(arena, &(struct published_query){output, family, .version = version});
	struct map paths = {0};

	vec_each (spelling, &spellings)
		list_all(arena, published_yank_path(arena, output, ""), family, *spelling, &paths);
	return read_all_of(arena, output, family, &paths);
}

struct error *published_remember(const char *output, const char *path, const struct output *packed)
{
	autoarena struct arena scratch = {0};
	const char *kept = path_join(&scratch, ledger_of(&scratch, output), path);
	autobuf struct buf text = {0};
	json_auto_t *record = NULL;

	for (enum family family = 0; family < FAMILY_COUNT && !file_exists(kept); family++) {
		const char *whole = path_join(&scratch, output, path);

		if (!path_inside(path, repositories[family]->folder))
			continue;
		TRY(error_wrap(repositories[family]->read(whole, false, &record), "cannot read %s",
		               whole));
		json_object_set_new(record, LAYOUT_KEY,
		                    packed ? layout_record(packed, family)
		                           : layout_read(whole, family, record));
	}
	if (!record)
		return NULL;
	json_object_set_new(record, RELEASE_TIME_KEY,
	                    json_integer((json_int_t)(wall_seconds() * 1000)));
	json_append(&text, record);
	return file_write(kept, text.data, text.size);
}

json_t *published_layout(const char *output, enum family family, const char *path)
{
	autoarena struct arena scratch = {0};
	json_auto_t *record = published_record(output, path);
	json_t *kept = json_object_get(record, LAYOUT_KEY);

	return kept ? json_incref(kept)
	            : layout_read(path_join(&scratch, output, path), family, record);
}

bool published_is_channel(const char *output)
{
	autofree char *path = xasprintf("%s/" SENDS_ALL_FILE, output);

	return file_exists(path);
}

bool published_is_sound(const char *output, enum family family, const char *path)
{
	autofree char *whole = xasprintf("%s/%s", output, path);
	json_auto_t *record = NULL;
	autoerror struct error *error = repositories[family]->read(whole, true, &record);

	return !error;
}
