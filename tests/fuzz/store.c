// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes what a store remembers: its catalog with all that follows from it, and a build's state.
#include "fuzz.h"

#include "publish/mirror.h"
#include "serial/json.h"
#include "serial/state_file.h"
#include "store/release/yank.h"
#include "store/state.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <zstd.h>

static void drop_message(void *context, enum log_level level, const char *text)
{
	(void)context, (void)level, (void)text;
}

static void try_catalog(struct arena *arena, const struct store *store, const uint8_t *data,
                        size_t size)
{
	autobuf struct buf packed = {0}, printed = {0};
	autocatalog struct catalog catalog = {0}, again = {0};
	const char *target = "cat/a-1";
	size_t room = ZSTD_compressBound(size);
	struct yank_result result;

	buf_resize(&packed, ZSTD_compress(buf_reserve(&packed, room), room, data, size, 1));

	autoerror struct error *error = catalog_parse(&packed, &catalog);

	if (error)
		return;
	catalog_print(&catalog, &printed);
	ENSURE(!catalog_parse(&printed, &again) && json_equal(catalog.packages, again.packages));
	// What was let in can be indexed and mirrored, and neither changes it.
	ENSURE(!catalog_index(arena, &catalog, path_join(arena, store->folder, "indexes"),
	                      &(strv){0}));
	ENSURE(!mirror_update(store->folder, &catalog));
	ENSURE(json_equal(catalog.packages, again.packages));
	error = yank_versions(arena, store, &(strv){&target, 1, 1}, true, true, &result);
	ENSURE(!folder_remove(store->folder));
}

// The checksum is made here, since no fuzzer would find it.
static void try_state(struct arena *arena, const struct store *store, const uint8_t *data,
                      size_t size)
{
	const char *build = "cat/a-1", *path = store_private_path(arena, store, "stamps/", build);
	autobuf struct buf entries = {0};

	for (size_t i = 0; i < size; i++)
		buf_putc(&entries, (char)(data[i] == '\n' ? '\0' : data[i]));
	ENSURE(!state_file_write(path, &entries));

	struct store_state state =
		store_state_read(arena, store, build, store_state_origin(store, build));

	store_state_written(arena, &state);
	ENSURE(!store_state_write(&state));

	struct store_state again = store_state_read(arena, store, build, state.made_from);

	ENSURE(map_size(&again.files) == map_size(&state.files) &&
	       map_size(&again.pinned) == map_size(&state.pinned) &&
	       again.findings.n == state.findings.n);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	struct store store = {path_join(&arena, fuzz_folder(), "output"), .release = true};

	log_redirect(drop_message, NULL);
	(size && *data == '{' ? try_catalog : try_state)(&arena, &store, data, size);
	return 0;
}
