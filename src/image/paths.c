// SPDX-License-Identifier: GPL-2.0-or-later
// Relocating the paths that a file names, and with them symlinks.
#include "image/prefix.h"
#include "image/scan.h"
#include "util/path.h"
#include "util/str.h"

bool is_path_character(char character)
{
	return character && strchr(LETTERS DIGITS "/._-+", character);
}

bool starts_path(const char *text, const char *at)
{
	if (at == text || (!is_path_character(at[-1]) && at[-1] != '}' && at[-1] != ')'))
		return true;
	return at - text >= 2 && at[-2] == '-' && strchr("ILR", at[-1]);
}

const char *scan_resolve(struct arena *arena, const struct image *image,
                         const struct image_file *file, const char *path)
{
	if (path[0] != '/')
		return prefix_flatten(
			path_clean(arena, arena_printf(arena, "/%s/../%s", file->origin, path)),
			image->triplet);

	const char *clean = prefix_unstage(path_clean(arena, path));
	const char *flat = prefix_flatten(clean, image->triplet);

	if (prefix_private(clean, image->triplet))
		return flat;
	// Both the host and the prefix have a bin or a share: a folder alone does not settle it.
	if (*flat &&
	    (image_holds(image, flat) || (strchr(flat, '/') && image_dependency_with(image, flat))))
		return flat;
	return NULL;
}

const char *scan_way_to(struct arena *arena, const struct image_file *file, const char *flat,
                        const char *written)
{
	const char *folder = path_folder(arena, arena_printf(arena, "/%s", file->path));

	if (written[0] != '/' &&
	    streq(path_clean(arena, arena_printf(arena, "%s/../%s", file->path, written)),
	          *flat ? flat : "."))
		return written;
	return path_relative(arena, folder, arena_printf(arena, "/%s", flat));
}

void relocate_symlink(struct scanner *scanner, struct image_file *file)
{
	autoarena struct arena scratch = {0};
	const char *flat =
		file->verbatim ? NULL : scan_resolve(&scratch, scanner->image, file, file->target);

	if (flat)
		file->target = arena_strdup(scanner->arena,
		                            scan_way_to(&scratch, file, flat, file->target));
	else if (!file->verbatim && prefix_is_build_path(file->target))
		scanner_note(scanner, file, "will not relocate: it links to the build folder %s",
		             file->target);
	file->size = strlen(file->target);
	file->hash = sha256_of(file->target, file->size);
}
