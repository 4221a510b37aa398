// SPDX-License-Identifier: GPL-2.0-or-later
#include "image/modules.h"

#include "syntax/prefix.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#define PLAIN LETTERS DIGITS "._-+"

const char *python_site_path(const char *path)
{
	const char *version = skip_prefix(path, "lib/python");
	size_t length = version ? strspn(version, DIGITS ".") : 0;

	return length ? skip_prefix(version + length, "/site-packages/") : NULL;
}

const char *python_version(struct arena *arena, const struct image *image)
{
	vec_each (file, &image->files) {
		if (!python_site_path(file->path))
			continue;

		const char *version = file->path + strlen("lib/python");

		return arena_strndup(arena, version, strcspn(version, "/"));
	}
	return NULL;
}

static bool is_part(const char *path, const char *name)
{
	return starts_with(path, name) && path[strlen(name)] == '/';
}

// Such as vendor_perl, 5.36, 5.36-pure or x86_64-linux-gnu-thread-multi. No module is called so.
static size_t perl_layout_part(const char *path)
{
	size_t length = strspn(path, PLAIN);
	bool layout = strchr(DIGITS, *path) || memmem(path, length, "-linux", 6) ||
	              is_part(path, "vendor_perl") || is_part(path, "site_perl");

	return layout && path[length] == '/' ? length + 1 : 0;
}

// The length of the folder in which a module's name starts, with its slash; or 0.
static size_t folder_length(const char *path, enum module_language language)
{
	if (language == MODULES_PYTHON)
		return python_site_path(path) ? (size_t)(python_site_path(path) - path) : 0;
	if (!is_part(path, "lib") && !is_part(path, "share"))
		return 0;

	const char *at = strchr(path, '/') + 1;

	at += perl_layout_part(at);
	if (!is_part(at, "perl5") && !is_part(at, "perl"))
		return 0;
	for (at = strchr(at, '/') + 1; perl_layout_part(at);)
		at += perl_layout_part(at);
	return at - path;
}

struct search {
	struct arena *arena;
	const char *triplet;
	enum module_language language;
	strv folders;
};

static void add_folder_of(struct search *search, const char *path)
{
	size_t length = folder_length(path, search->language);

	vec_each (known, &search->folders)
		if (strlen(*known) + 1 == length && starts_with(path, *known))
			return;
	if (length)
		vec_push(search->arena, &search->folders,
		         arena_strndup(search->arena, path, length - 1));
}

// Enters only what leads to a folder of modules.
static struct error *visit(void *context, struct walk_entry *entry)
{
	struct search *search = context;
	const char *flat = prefix_flatten(entry->path, search->triplet);
	autofree char *below = xasprintf("%s/", flat);
	size_t length = folder_length(below, search->language);

	if (length && length < strlen(below))
		add_folder_of(search, below);
	entry->skip = length ? length < strlen(below)
	                     : *flat && !has_word("lib share", flat) &&
	                               !starts_with(flat, "lib/python") &&
	                               !(starts_with(flat, "lib/") && perl_layout_part(below + 4));
	return NULL;
}

strv module_folders(struct arena *arena, const struct image *image, enum module_language language,
                    bool dependencies)
{
	struct search search = {arena, image->triplet, language, {0}};

	vec_each (file, &image->files)
		add_folder_of(&search, file->path);
	// A dependency that cannot be read has failed the build before this.
	vec_each (root, &image->run_time)
		if (dependencies)
			error_free(folder_walk(*root, visit, &search));
	return search.folders;
}
