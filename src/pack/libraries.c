// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/libraries.h"

#include "image/elf.h"
#include "util/path.h"
#include "util/str.h"

static bool dependency_has(const struct image *run_time, const struct image_file *user,
                           const char *soname)
{
	autoarena struct arena scratch = {0};
	strv folders = strv_words(&scratch, "lib lib64");

	strv_extend(&scratch, &folders, &user->elf->folders);
	vec_each (folder, &folders)
		if (image_dependency_with(run_time, path_join(&scratch, *folder, soname)))
			return true;
	return false;
}

linked_libraries libraries_from_host(struct arena *arena, const struct package *package,
                                     const struct image *image)
{
	struct image run_time = {.triplet = image->triplet,
	                         .dependencies = package->run_time_images};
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
			if (!dependency_has(&run_time, file, *soname))
				vec_push(arena, &libraries, (struct linked_library){*soname, file});
		}
	}
	return libraries;
}

bool library_is_base(const char *soname)
{
	static const char *const base[] = {
		"ld-linux", "ld-musl",      "ld64.so",    "libanl.so",     "libatomic.so",
		"libc.",    "libdl.so",     "libgcc_s.",  "libm.so",       "libmvec.so",
		"librt.so", "libresolv.so", "libutil.so", "libpthread.so", "libstdc++.so",
	};

	for (size_t i = 0; i < ARRAY_SIZE(base); i++)
		if (starts_with(soname, base[i]))
			return true;
	return false;
}
