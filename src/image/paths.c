// SPDX-License-Identifier: GPL-2.0-or-later
// Relocating the paths that a file names, and with them symlinks.
#include "image/scan.h"
#include "syntax/prefix.h"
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
	const char *clean = prefix_resolve(arena, file->origin, path);
	const char *flat = prefix_flatten(clean, image->triplet);

	if (path[0] != '/' || prefix_private(clean, image->triplet))
		return flat;
	// Both the host and the prefix have a bin or a share: a folder alone does not settle it.
	if (*flat &&
	    (image_holds(image, flat) || (strchr(flat, '/') && image_dependency_with(image, flat))))
		return flat;
	return NULL;
}

void relocate_symlink(struct scanner *scanner, struct image_file *file)
{
	autoarena struct arena scratch = {0};
	const char *flat =
		file->verbatim ? NULL : scan_resolve(&scratch, scanner->image, file, file->target);

	if (flat)
		file->target = arena_strdup(
			scanner->arena, prefix_way_to(&scratch, file->path, flat, file->target));
	else if (!file->verbatim && prefix_is_build_path(file->target))
		scanner_note(scanner, file, "will not relocate: it links to the build folder %s",
		             file->target);
	file->size = strlen(file->target);
	file->hash = sha256_of(file->target, file->size);
}
