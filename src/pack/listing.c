// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/listing.h"

#include "util/path.h"
#include "util/str.h"

struct image_file *listing_copy(struct arena *arena, const struct image_file *file)
{
	struct image_file *copy = arena_new(arena, struct image_file);

	*copy = *file;
	copy->same_as = NULL;
	return copy;
}

const struct image_file *listing_make_file(struct arena *arena, const char *path,
                                           const struct buf *content, mode_t mode)
{
	struct image_file *file = arena_new(arena, struct image_file);
	struct splice *whole = arena_new(arena, struct splice);

	*whole = (struct splice){.bytes = buf_copy(arena, content), .size = content->size};
	*file = (struct image_file){
		.path = path,
		.splice = whole,
		.spill_offset = -1,
		.size = whole->size,
		.hash = sha256_of(whole->bytes, whole->size),
		.mode = mode,
	};
	return file;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp((*(const struct image_file *const *)a)->path,
	              (*(const struct image_file *const *)b)->path);
}

struct error *listing_sort(listing *files)
{
	vec_sort(files, compare_paths);
	for (size_t i = 1; i < files->n; i++) {
		const struct image_file *a = files->v[i - 1], *b = files->v[i];

		if (!path_inside(b->path, a->path))
			continue;
		if (a->origin && b->origin)
			return error_new("/%s and /%s both need the path %s", a->origin, b->origin,
			                 a->path);
		return error_advise(
			error_new("/%s needs the path %s, which the format keeps for itself",
		                  a->origin ? a->origin : b->origin, a->path),
			"move or remove it in src_install");
	}
	return NULL;
}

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

bool hook_script(const struct package *package, const char *first, const char *second,
                 const char *prefix, struct buf *script)
{
	const char *phases[] = {first, second};
	size_t start = script->size;

	for (size_t i = 0; i < ARRAY_SIZE(phases); i++) {
		if (!phases[i] || !strv_has(&package->hook_phases, phases[i]))
			continue;

		// The program cannot hold its own hash, so no line of it ends the here-document.
		struct sha256 end = sha256_of(package->hooks, strlen(package->hooks));

		if (script->size == start)
			buf_printf(script,
			           "#!/bin/sh\nrun_phase() {\nbash /dev/fd/9 \"$@\" "
			           "9<<'%s'\n%s\n%s\n}\n",
			           end.hex, package->hooks, end.hex);
		buf_printf(script, "run_phase %s %s || exit\n", phases[i], prefix);
	}
	return script->size > start;
}
