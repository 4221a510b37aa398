// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/update.h"

#include "fetch/place.h"
#include "serial/known_hash.h"
#include "syntax/expression.h"
#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

struct error *manifest_downloads(struct arena *arena, const struct workspace *workspace,
                                 const struct recipe *recipe, const struct choices *choices,
                                 bool force, downloads *list)
{
	struct manifest manifest;
	bool found;

	TRY(downloads_list_all(arena, workspace, recipe, choices, list));
	TRY(manifest_load(arena, recipe->file, &manifest, &found));
	vec_each (download, list) {
		const struct digest *digest = manifest_find(&manifest, download->name);

		download->to_record = true;
		if (digest && !force)
			download_expect(download, digest);
	}
	return NULL;
}

static struct error *record_file(struct arena *arena, const char *path, struct manifest *manifest)
{
	const char *name = path_base(path);
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct digest digest;

	if (fd < 0)
		return error_errno("cannot open %s", path);
	TRY(digest_compute(arena, fd, path, &digest));
	if (is_stray_web_page(fd, name))
		log_warning("%s is a web page; see that it is the file you meant", path);
	manifest_set(arena, manifest, name, &digest);
	return NULL;
}

static bool same_file(const struct digest *earlier, const struct digest *now)
{
	return streq(earlier->sha256, now->sha256) || streq(earlier->sha512, now->sha512);
}

// An entry vouches for its file in every version, so it must not be written while another version
// means something else by that name.
static struct error *check_namesake(const struct workspace *workspace,
                                    const struct recipe_file *file, const struct download *download,
                                    const struct recipe *other, const struct digest *digest,
                                    bool changed)
{
	autoarena struct arena scratch = {0};
	struct download theirs = {.name = download->name};
	nodes all = other->error ? (nodes){0} : expression_nodes(&scratch, other->downloads);
	struct sha256 hash;
	uint64_t size;

	vec_each (node, &all) {
		if ((*node)->kind != NODE_LEAF || !streq((*node)->name, download->name))
			continue;

		const char *url = download_url(&scratch, workspace, other->file, *node);

		if (addresses_have(&download->listed, url))
			return NULL;
		vec_push(&scratch, &theirs.listed, address_new(&scratch, url));
	}
	if (!theirs.listed.n)
		return NULL;
	if (known_hash(workspace->settings->cache_dir,
	               download_place(&scratch, workspace, &theirs).path, &size, &hash)
	            ? streq(hash.hex, digest->sha256)
	            : !changed)
		return NULL;
	return error_advise(error_new("%s and %s download %s from different addresses, but a "
	                              "Manifest has one entry for a name",
	                              file->id, other->file->id, download->name),
	                    "give each its own name, with URL -> NAME; or if it is one file, run "
	                    "exbuild --manifest for both versions at once");
}

// While a version is broken, nobody knows which entries it needs, so all stay.
static void drop_unused(struct arena *arena, const recipes *versions,
                        const struct recipe_file *file, struct manifest *manifest)
{
	struct map used = {0}, kept = {0};

	vec_each (version, versions) {
		if ((*version)->error)
			return;

		nodes all = expression_nodes(arena, (*version)->downloads);

		vec_each (node, &all)
			if ((*node)->kind == NODE_LEAF)
				map_put(arena, &used, (*node)->name, *node);
	}
	map_each (entry, &manifest->entries)
		if (map_has(&used, entry->key))
			map_put(arena, &kept, entry->key, entry->value);
		else
			log_note("no version of %s needs %s any more", file->package, entry->key);
	manifest->entries = kept;
}

static struct error *store(const char *path, const char *text)
{
	if (*text)
		TRY(file_write(path, text, strlen(text)));
	else if (unlink(path) < 0)
		return error_errno("cannot remove %s", path);
	log_note("%s %s", *text ? "wrote" : "removed", path);
	return NULL;
}

struct error *manifest_record(struct arena *arena, const struct workspace *workspace,
                              struct loader *loader, const struct recipe_file *file,
                              const downloads *list)
{
	const char *folder = path_join(arena, file->tree->root, file->folder);
	autoclose int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	struct manifest manifest;
	recipe_files files = {0};
	recipes versions = {0};
	bool found;

	if (lock < 0)
		return error_errno("cannot open %s", folder);
	// Against another exbuild that records another version. NFS cannot lock a folder, and
	// then we go on without.
	(void)flock(lock, LOCK_EX);
	TRY(manifest_load(arena, file, &manifest, &found));

	const char *before = manifest_format(arena, &manifest);

	TRY(tree_package(arena, file->tree, file->package, &files));
	TRY(loader_load(loader, &files, &versions));
	vec_each (download, list) {
		const struct digest *earlier = manifest_find(&manifest, download->name);

		TRY(record_file(arena, download_place(arena, workspace, download).path, &manifest));

		const struct digest *now = manifest_find(&manifest, download->name);

		vec_each (version, &versions)
			TRY(check_namesake(workspace, file, download, *version, now,
			                   !earlier || !same_file(earlier, now)));
	}
	drop_unused(arena, &versions, file, &manifest);

	const char *after = manifest_format(arena, &manifest);

	return streq(before, after) ? NULL : store(path_join(arena, folder, MANIFEST_NAME), after);
}
