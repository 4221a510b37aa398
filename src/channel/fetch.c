// SPDX-License-Identifier: GPL-2.0-or-later
#include "channel/fetch.h"

#include "channel/micromamba.h"
#include "serial/json.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

const char *locked_folder(struct arena *arena, const struct workspace *workspace,
                          const struct locked *package)
{
	return arena_printf(arena, "%s/" CACHE_CHANNEL "/%s", workspace->settings->cache_dir,
	                    package->sha256.hex);
}

struct arrival {
	struct arena *arena;
	struct map files; // a name -> the path of that file
};

static struct error *note_file(void *context, struct walk_entry *entry)
{
	struct arrival *arrival = context;
	autofree char *index = xasprintf("%s/info/index.json", entry->name);

	if (S_ISREG(entry->status.st_mode))
		map_put(arrival->arena, &arrival->files, arena_strdup(arrival->arena, entry->name),
		        arena_strdup(arrival->arena, entry->path));
	entry->skip = faccessat(entry->folder, index, F_OK, 0) == 0;
	return NULL;
}

// *value is NULL if there is no such file.
static struct error *read_info(const char *package, const char *name, json_t **value)
{
	autoarena struct arena scratch = {0};
	autoclose int folder = open(package, O_PATH | O_DIRECTORY | O_CLOEXEC);
	autoclose int fd =
		open_beneath(folder, path_join(&scratch, "info", name), O_RDONLY | O_NONBLOCK);
	autobuf struct buf bytes = {0};
	json_error_t fault;
	char *text = NULL;

	*value = NULL;
	if (fd < 0)
		return errno == ENOENT ? NULL : error_errno("cannot open it");
	TRY(read_limited(fd, &bytes, LIMIT_LIST_SIZE));
	TRY(text_normalise(&scratch, buf_text(&bytes), bytes.size, &text));
	*value = json_loads(text, 0, &fault);
	return *value ? NULL : error_new("it is not JSON, in line %d: %s", fault.line, fault.text);
}

struct error *locked_check_info(const char *folder)
{
	static const char *const names[] = {"index.json", "paths.json", "link.json",
	                                    "run_exports.json"};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		json_auto_t *value = NULL;

		TRY(error_wrap(read_info(folder, names[i], &value), "cannot read its info/%s",
		               names[i]));
	}
	return NULL;
}

// micromamba has checked the hash too, unless the user's settings say otherwise.
static struct error *take(struct arena *arena, const struct workspace *workspace,
                          const struct locked *package, const char *file)
{
	autoclose int fd = open(file, O_RDONLY | O_CLOEXEC);
	const char *unpacked = arena_printf(arena, "%s/%s-%s-%s", path_folder(arena, file),
	                                    package->name, package->version, package->build);
	struct sha256 hash;

	if (fd < 0)
		return error_errno("micromamba did not fetch %s", package->file);
	TRY(sha256_fd(fd, file, &hash));
	if (!streq(hash.hex, package->sha256.hex))
		return error_new("%s has the sha256 %s, not the lock's", package->file, hash.hex);
	TRY(error_wrap(locked_check_info(unpacked), "%s", package->file));
	if (chmod(unpacked, 0755) < 0 ||
	    rename(unpacked, locked_folder(arena, workspace, package)) < 0)
		return error_errno("cannot keep %s", package->file);
	return NULL;
}

static struct error *download(struct arena *arena, const struct workspace *workspace,
                              const locked_list *missing, const char *folder)
{
	struct arrival arrival = {arena};

	log_note("fetching %zu package%s from the channels", missing->n,
	         missing->n == 1 ? "" : "s");
	TRY(folder_remove(folder));
	TRY(folder_make(folder));
	TRY(micromamba_download(workspace, missing, folder));
	TRY(folder_walk(folder, note_file, &arrival));
	vec_each (package, missing) {
		const char *path = map_get(&arrival.files, (*package)->file);

		TRY(take(arena, workspace, *package,
		         path_join(arena, folder, path ? path : (*package)->file)));
	}
	return NULL;
}

// The time of a folder is that of its last use.
static locked_list find_missing(struct arena *arena, const dependency_list *list, bool tools)
{
	locked_list missing = {0};
	struct map seen = {0};

	vec_each (dependency, list) {
		if (dependency->source != SOURCE_LOCK ||
		    (dependency->for_builder && !tools && !dependency->want) ||
		    map_has(&seen, dependency->folder))
			continue;
		map_put(arena, &seen, dependency->folder, NULL);
		if (utimensat(AT_FDCWD, dependency->folder, NULL, 0) < 0 &&
		    !is_folder(dependency->folder))
			vec_push(arena, &missing, dependency->locked);
	}
	return missing;
}

struct error *locked_fetch(const struct workspace *workspace, const dependency_list *list,
                           bool tools)
{
	autoarena struct arena scratch = {0};
	autoclose int lock = -1;

	if (!find_missing(&scratch, list, tools).n)
		return NULL;

	const char *all = path_join(&scratch, workspace->settings->cache_dir, CACHE_CHANNEL),
		   *folder = path_join(&scratch, all, "arriving");

	TRY(lock_exclusive(path_join(&scratch, all, "lock"), NULL, &lock));

	locked_list missing = find_missing(&scratch, list, tools);
	struct error *error = missing.n ? download(&scratch, workspace, &missing, folder) : NULL;

	error_free(folder_remove(folder));
	if (error && !error_advice(error))
		error = error_advise(
			error,
			"if the channel has withdrawn or replaced that file, run exbuild --lock");
	return error_wrap(error, "cannot fetch the locked packages");
}

strv locked_exports(struct arena *arena, const struct dependency *dependency, const char *kinds,
                    const char **unread)
{
	json_auto_t *exports = locked_info(dependency, "run_exports.json");
	strv keys = strv_words(arena, kinds), specs = {0};
	size_t index;
	json_t *spec;

	vec_each (key, &keys) {
		// A plain list is of weak ones.
		const json_t *list = json_is_array(exports) && streq(*key, "weak")
		                             ? exports
		                             : json_object_get(exports, *key);

		json_array_foreach (list, index, spec) {
			const char *text = arena_strdup(
				arena, json_is_string(spec) ? json_string_value(spec) : "");

			if (want_is_valid(text))
				vec_push(arena, &specs, text);
			else
				*unread = arena_printf(arena, "%s exports '%s'",
				                       dependency->package, text);
		}
	}
	return specs;
}

json_t *locked_info(const struct dependency *package, const char *name)
{
	json_t *value;

	error_free(read_info(package->folder, name, &value));
	return value;
}

const struct dependency *locked_named(const dependency_list *list, const char *name)
{
	vec_each (package, list)
		if (streq(package->package, name))
			return package;
	return NULL;
}
