// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/surroundings.h"

#include "root/digest.h"
#include "serial/known_hash.h"
#include "system/state.h"

#include <stdlib.h>
#include <string.h>

// What a run writes may lie in an exposed folder, and the trees have their own parts in a key.
static strv own_folders(struct arena *arena, const struct workspace *workspace,
                        const struct job_settings *job)
{
	const struct settings *settings = workspace->settings;
	const char *const written[] = {settings->cache_dir, settings->distdir, settings->ccache,
	                               job->store.folder, job->work_dir};
	strv folders = {0};

	for (size_t i = 0; i < ARRAY_SIZE(written); i++)
		if (written[i])
			vec_push(arena, &folders, written[i]);
	vec_each (tree, &workspace->trees)
		vec_push(arena, &folders, (*tree)->root);
	return folders;
}

struct error *surroundings_add(struct arena *arena, const struct workspace *workspace,
                               const struct job_settings *job, key_parts *key)
{
	const struct system *system = workspace->system;
	strv except = own_folders(arena, workspace, job);
	struct sha256 digest;

	if (!system->root.folder) {
		struct host_state host = host_state_read(
			system, !workspace->channels.toolchain || workspace->is_cross,
			(unsigned)workspace->settings->jobs);

		key_add_hash(arena, key, "the host's set of packages", host.packages);
		key_add_hash(arena, key, "a header, library or program of the host", host.files);
		key_add_hash(arena, key, "a mount below /usr", host.mounts);
	}
	vec_each (path, &system->exposed) {
		const char *note = arena_printf(arena, "%s/" KNOWN_HASHES "/%s", system->cache_dir,
		                                sha256_of(*path, strlen(*path) + 1).hex);

		TRY(error_wrap(digest_of_path(*path, &except, note, &digest),
		               "cannot read what --expose names"));
		key_add_hash(arena, key, arena_printf(arena, "a file of --expose %s", *path),
		             digest);
	}
	return NULL;
}
