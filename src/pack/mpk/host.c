// SPDX-License-Identifier: GPL-2.0-or-later
// The Debian packages behind an mpk's sysdepends, from dpkg's database. Other hosts give none.
#include "host/dpkg.h"
#include "pack/libraries.h"
#include "pack/mpk/mpk.h"
#include "syntax/elf.h"
#include "util/log.h"
#include "util/process.h"
#include "util/str.h"
#include "util/text.h"

static void add_library_owners(struct packing *packing, const strv *sonames, strv *packages)
{
	autoarena struct arena scratch = {0};
	struct map owners = {0};
	autoerror struct error *error = dpkg_library_owners(
		packing->arena, packing->package->machine.debian, sonames, &owners);

	map_each (owner, &owners)
		vec_each (spec, (const strv *)owner->value)
			strv_add_once(packing->arena, packages, *spec);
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
	linked_libraries linked = libraries_from_host(packing->arena, packing->image);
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
