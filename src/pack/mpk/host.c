// SPDX-License-Identifier: GPL-2.0-or-later
// The Debian packages behind an mpk's sysdepends, from dpkg's database. Other hosts give none.
#include "image/elf.h"
#include "pack/libraries.h"
#include "pack/mpk/mpk.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/process.h"
#include "util/str.h"
#include "util/text.h"

#include <fnmatch.h>

#define DPKG_INFO "/var/lib/dpkg/info"

// libc6-i386 speaks of libc.so.6 too. A package whose name does not give its architecture counts
// only if it has the library where this machine's programs look.
static bool is_native(const char *shlibs, const char *soname)
{
	static const char *const folders[] = {"/lib", "/lib64", "/lib/*-linux-*"};
	autoarena struct arena scratch = {0};
	autobuf struct buf list = {0};

	if (strchr(shlibs, ':'))
		return true;
	error_free(file_read(arena_printf(&scratch, DPKG_INFO "/%s",
	                                  str_replace(&scratch, shlibs, ".shlibs", ".list")),
	                     &list));

	strv paths = text_lines(&scratch, buf_text(&list));

	vec_each (path, &paths) {
		const char *folder = path_folder(
			&scratch, *path + (starts_with(*path, "/usr/") ? strlen("/usr") : 0));

		for (size_t i = 0; streq(path_base(*path), soname) && i < ARRAY_SIZE(folders); i++)
			if (fnmatch(folders[i], folder, FNM_PATHNAME) == 0)
				return true;
	}
	return false;
}

// Takes the lines such as "libz 1 zlib1g (>= 1:1.2)" that are about one of the sonames.
static struct error *read_shlibs(struct arena *arena, const char *name, const strv *sonames,
                                 strv *packages)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0};

	TRY(file_read(path_join(&scratch, DPKG_INFO, name), &text));

	strv lines = text_lines(&scratch, buf_text(&text));

	vec_each (line, &lines) {
		strv words = strv_words(&scratch, *line);

		if (words.n < 3)
			continue;

		const char *soname = arena_printf(&scratch, "%s.so.%s", words.v[0], words.v[1]);

		if (!strv_has(sonames, soname))
			soname = arena_printf(&scratch, "%s-%s.so", words.v[0], words.v[1]);
		if (!strv_has(sonames, soname) || !is_native(name, soname))
			continue;

		strv rest = {words.v + 2, words.n - 2, 0};
		strv specs = strv_split(&scratch, strv_join(&scratch, &rest, " "), ',');

		vec_each (spec, &specs)
			strv_add_once(arena, packages, str_trim(arena, *spec));
	}
	return NULL;
}

static void add_library_owners(struct packing *packing, const strv *sonames, strv *packages)
{
	autoarena struct arena scratch = {0};
	const char *native = arena_printf(&scratch, ":%s.shlibs", packing->package->machine.debian);
	strv files;
	autoerror struct error *error = folder_list(&scratch, DPKG_INFO, &files);

	vec_each (file, &files)
		if (!error && ends_with(*file, strchr(*file, ':') ? native : ".shlibs"))
			error = read_shlibs(packing->arena, *file, sonames, packages);
	if (error)
		log_warning("its sysdepends may be incomplete: %s", error_message(&scratch, error));
}

// The packages that own the host's copies of the image's programs and headers.
static void add_file_owners(struct packing *packing, strv *packages)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf answer = {0};
	strv command = strv_words(&scratch, "dpkg-query --search");
	size_t fixed = command.n;

	vec_each (file, &packing->image->files) {
		const char *path = arena_printf(&scratch, "/usr/%s", file->path);

		// With a merged /usr, dpkg may know a program under either path.
		if ((strstr(file->path, "bin/") || starts_with(file->path, "include/")) &&
		    !strpbrk(path, "*?[\\") && file_exists(path)) {
			vec_push(&scratch, &command, path);
			vec_push(&scratch, &command, path + strlen("/usr"));
		}
	}
	if (command.n == fixed)
		return;
	// It fails if any one path has no owner, and still names the others.
	error_free(process_capture((const char *const *)strv_argv(&scratch, &command), &answer));

	strv lines = text_lines(&scratch, buf_text(&answer));

	vec_each (line, &lines) {
		size_t length = strcspn(*line, ":, ");

		if ((*line)[length] != ' ')
			strv_add_once(packing->arena, packages,
			              arena_strndup(packing->arena, *line, length));
	}
}

strv mpk_sysdepends(struct packing *packing)
{
	linked_libraries linked =
		libraries_from_host(packing->arena, packing->package, packing->image);
	strv sonames = {0}, packages = {0};

	vec_each (library, &linked)
		if (!packing->ghost)
			vec_push(packing->arena, &sonames, library->soname);
	vec_each (file, &packing->image->files)
		if (packing->ghost && file->elf && file->elf->soname)
			vec_push(packing->arena, &sonames, file->elf->soname);
	if (sonames.n)
		add_library_owners(packing, &sonames, &packages);
	if (packing->ghost)
		add_file_owners(packing, &packages);
	if (packing->ghost && !packages.n)
		log_warning("no package of this host has its libraries, programs or headers, "
		            "so the "
		            "ghost stands for nothing");
	strv_sort(&packages);
	return packages;
}
