// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes what the system that builds says: dpkg's database, and the complaints of a started
// program.
#include "fuzz.h"

#include "start/steps.h"
#include "system/dpkg.h"
#include "system/owners.h"
#include "util/str.h"
#include "util/text.h"

#include <fcntl.h>

static int sign(int order)
{
	return (order > 0) - (order < 0);
}

// Each of the files has the same text.
static void try_dpkg(struct arena *arena, const struct system *system, const char *text)
{
	strv files = strv_words(
		     arena,
		     "status info/z:amd64.shlibs info/z:amd64.symbols info/y.symbols info/y.list"),
	     sonames = strv_words(arena, "libz.so.1 liby-2.so"), words = strv_words(arena, text);
	struct map owners = {0}, used = {0};

	vec_each (file, &files)
		fuzz_write(arena_printf(arena, "var/lib/dpkg/%s", *file), text, strlen(text));
	map_put(arena, &used, "f@Base", NULL);
	ENSURE(!dpkg_library_owners(arena, system, "amd64", &sonames, words.n % 2 ? &used : NULL,
	                            &owners));
	map_each (entry, &owners) {
		const strv *specs = entry->value;

		ENSURE(strv_has(&sonames, entry->key) && specs->n);
		vec_each (spec, specs)
			ENSURE(**spec && !strpbrk(*spec, ",\n"));
	}
	ENSURE(dpkg_file_owners(arena, system, &words).n <= 1);

	dpkg_packages installed = dpkg_installed(arena, system);

	vec_each (package, &installed) {
		ENSURE(strstr(package->paragraph, package->name));
		dpkg_named_in(arena, package->paragraph, "Depends");
	}
	for (size_t i = 1; i < words.n; i++)
		ENSURE(sign(dpkg_version_compare(words.v[i - 1], words.v[i])) ==
		       -sign(dpkg_version_compare(words.v[i], words.v[i - 1])));
}

static void try_complaint(struct arena *arena, const struct system *system, const char *text)
{
	struct image image = {.triplet = "x86_64-pc-linux-gnu"};
	struct image_file file = {.path = "bin/a", .stored_path = "usr/bin/a"};
	struct trial trial = {.errors = text,
	                      .failed = strlen(text) % 4 != 0,
	                      .commands = strv_words(arena, "awk a-b")};
	audit findings = {0};
	struct start start = {
		arena, &(struct output){.image = &image}, {arena, system}, .findings = &findings};

	// Or else the programs of the system would be asked too.
	start.bare.owners = owners_read(arena, system);
	ENSURE(start_find_complaint(&start, &file, &trial, "fails") == (findings.n == 1));
	vec_each (finding, &findings)
		ENSURE(utf8_valid(finding->message, strlen(finding->message)) &&
		       !strchr(finding->message, '\n'));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	autoclose int root = open(fuzz_folder(), O_PATH | O_DIRECTORY | O_CLOEXEC);
	struct system system = {{"root", fuzz_folder(), root}};

	if (size)
		(*data % 2 ? try_complaint : try_dpkg)(
			&arena, &system, arena_strndup(&arena, (const char *)data + 1, size - 1));
	return 0;
}
