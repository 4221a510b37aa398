// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/libraries.h"

#include "syntax/elf.h"
#include "util/path.h"
#include "util/str.h"

// A library that the file's RUNPATH does not reach may be loaded already, by the program.
static const char *provider_of(const struct image *image, const struct image_file *user,
                               const char *soname)
{
	autoarena struct arena scratch = {0};
	strv folders = strv_words(&scratch, "lib lib64");

	strv_extend(&scratch, &folders, &user->elf->folders);
	vec_each (folder, &folders) {
		const char *root = image_run_time_with(image, path_join(&scratch, *folder, soname));

		if (root)
			return root;
	}
	return NULL;
}

linked_libraries libraries_linked(struct arena *arena, const struct image *image)
{
	linked_libraries libraries = {0};
	struct map seen = {0};

	vec_each (file, &image->files) {
		if (file->elf && file->elf->soname)
			map_put(arena, &seen, file->elf->soname, file);
		if (file->elf || (file->target && strstr(file->path, ".so")))
			map_put(arena, &seen, path_base(file->path), file);
	}
	vec_each (file, &image->files) {
		if (!file->elf)
			continue;
		vec_each (soname, &file->elf->needed) {
			if (map_has(&seen, *soname))
				continue;
			map_put(arena, &seen, *soname, file);
			vec_push(arena, &libraries,
			         (struct linked_library){*soname, file,
			                                 provider_of(image, file, *soname)});
		}
	}
	return libraries;
}

linked_libraries libraries_from_host(struct arena *arena, const struct image *image)
{
	linked_libraries all = libraries_linked(arena, image), libraries = {0};

	vec_each (library, &all)
		if (!library->provider)
			vec_push(arena, &libraries, *library);
	return libraries;
}
