// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/libraries.h"

#include "binary/elf.h"
#include "system/dpkg.h"
#include "system/files.h"
#include "system/tools.h"
#include "util/map.h"
#include "util/path.h"
#include "util/str.h"

#include <ctype.h>

#define LOADER_SETTINGS "/etc/ld.so.conf"

static void add_listed_folders(struct arena *arena, const struct system *system, const char *path,
                               strv *folders)
{
	autobuf struct buf text = {0};

	system_read_if_there(system, path, &text);

	strv lines = strv_split(arena, buf_text(&text), '\n');

	vec_each (line, &lines)
		if (**line == '/')
			strv_add_once(arena, folders, str_trim(arena, *line));
}

strv system_library_folders(struct arena *arena, const struct system *system)
{
	strv folders = strv_words(arena, "/usr/lib /usr/lib64 /lib /lib64");
	strv names = system_list(arena, system, LOADER_SETTINGS ".d");

	add_listed_folders(arena, system, LOADER_SETTINGS, &folders);
	vec_each (name, &names)
		add_listed_folders(arena, system, path_join(arena, LOADER_SETTINGS ".d", *name),
		                   &folders);
	return folders;
}

static const char *find_in(struct arena *arena, const struct system *system, const strv *folders,
                           const char *soname)
{
	vec_each (folder, folders)
		if (**folder == '/' && system_exists(system, path_join(arena, *folder, soname)))
			return path_join(arena, *folder, soname);
	return NULL;
}

const char *system_library(struct arena *arena, const struct system *system, const char *soname,
                           const strv *runpath)
{
	if (*soname == '/')
		return system_exists(system, soname) ? soname : NULL;

	strv folders = system_library_folders(arena, system);

	strv_extend(arena, &folders, runpath);
	return find_in(arena, system, &folders, soname);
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

// The letters that a name starts with, without a "lib" at either end: "z" for libz.so.1 and for
// zlib.
static char *stem(struct arena *arena, const char *name)
{
	if (strncasecmp(name, "lib", 3) == 0 && strspn(name + 3, LETTERS))
		name += 3;

	char *letters = arena_strndup(arena, name, strspn(name, LETTERS));

	for (char *at = letters; *at; at++)
		*at = (char)tolower((unsigned char)*at);
	// But glib is no library of g.
	if (ends_with(letters, "lib") && strlen(letters) > 3 && !streq(letters, "glib"))
		letters[strlen(letters) - 3] = '\0';
	return letters;
}

bool names_are_akin(const char *first, const char *second)
{
	autoarena struct arena scratch = {0};
	const char *a = stem(&scratch, first), *b = stem(&scratch, second);

	if (strlen(a) < 3 || strlen(b) < 3)
		return *a && streq(a, b);
	return starts_with(a, b) || starts_with(b, a) || ends_with(a, b) || ends_with(b, a);
}

// What the host has of one package: its program, and its libraries.
static strv files_of(struct arena *arena, const struct system *system, const strv *folders,
                     const char *name)
{
	const char *program = system_program(arena, system, name);
	strv files = {0};

	if (program)
		vec_push(arena, &files, program);
	vec_each (folder, folders) {
		strv names = system_list(arena, system, *folder);

		vec_each (library, &names)
			if (strstr(*library, ".so") && names_are_akin(*library, name))
				vec_push(arena, &files, path_join(arena, *folder, *library));
	}
	return files;
}

static strv needed_by(struct arena *arena, const struct system *system, const char *path)
{
	autoclose int fd = path ? system_open_file(system, path) : -1;
	const struct elf_facts *elf = fd < 0 ? NULL : elf_read(arena, fd);

	return elf ? elf->needed : (strv){0};
}

// Whether one of the files loads the library, by itself or through others.
static bool loads(struct arena *arena, const struct system *system, const strv *folders, strv files,
                  const char *soname)
{
	struct map seen = {0};

	for (size_t i = 0; i < files.n; i++) {
		strv needed = needed_by(arena, system, files.v[i]);

		vec_each (name, &needed) {
			if (streq(*name, soname))
				return true;
			if (!map_has(&seen, *name) && !library_is_base(*name))
				vec_push(arena, &files, find_in(arena, system, folders, *name));
			map_put(arena, &seen, *name, NULL);
		}
	}
	return false;
}

static bool package_brings(const struct system *system, const char *package, const char *soname,
                           const char *source)
{
	autoarena struct arena scratch = {0};
	const char *name = path_base(package);
	strv folders = system_library_folders(&scratch, system),
	     files = files_of(&scratch, system, &folders, name);

	if (source && names_are_akin(name, source))
		return true;
	// Nothing is known of it. With dpkg, its name would have told if it were a mere program's.
	if (!files.n)
		return !source || strstr(path_folder(&scratch, package), "lib") ||
		       starts_with(package, "x11-") || starts_with(package, "virtual/");

	// Without dpkg, a library that needs one of the package's may be another of them.
	strv siblings =
		source ? (strv){0}
		       : needed_by(&scratch, system, find_in(&scratch, system, &folders, soname));

	vec_each (sibling, &siblings)
		if (names_are_akin(*sibling, name))
			return true;
	return loads(&scratch, system, &folders, files, soname);
}

bool system_packages_bring(const struct system *system, const strv *packages, const char *soname)
{
	autoarena struct arena scratch = {0};

	vec_each (package, packages)
		if (names_are_akin(path_base(*package), soname))
			return true;

	const char *source = packages->n ? dpkg_library_source(&scratch, system, soname) : NULL;

	vec_each (package, packages)
		if (package_brings(system, *package, soname, source))
			return true;
	return false;
}

bool system_packages_hold(const struct system *system, const strv *packages, const char *soname)
{
	autoarena struct arena scratch = {0};
	const char *source = packages->n ? dpkg_library_source(&scratch, system, soname) : NULL;

	vec_each (package, packages) {
		const char *own = stem(&scratch, path_base(*package));

		if (streq(own, stem(&scratch, soname)) ||
		    (source && streq(own, stem(&scratch, source))))
			return true;
	}
	return false;
}
