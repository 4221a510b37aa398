// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/state.h"

#include "serial/known_hash.h"
#include "system/libraries.h"
#include "system/survey.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

// Of apk and rpm, which count by their content; and of pacman, Portage and Paludis, by their times.
#define DATABASE_FILES                                                           \
	"/lib/apk/db/installed /var/lib/rpm/rpmdb.sqlite /var/lib/rpm/Packages " \
	"/var/lib/rpm/Packages.db"
#define DATABASE_FOLDERS "/var/lib/pacman/local /var/db/pkg /var/db/paludis/repositories/installed"

static const char *field_of(const char *stanza, const char *name)
{
	const char *found = strstr(stanza, name);

	return found ? found + strlen(name) : "";
}

// What a package is built with does not depend on kernels or manuals.
static bool add_dpkg(struct hasher *hasher)
{
	static const char *const fields[] = {"Package: ", "\nArchitecture: ", "\nVersion: "};
	autobuf struct buf text = {0};

	error_free(file_read("/var/lib/dpkg/status", &text));
	if (!text.size)
		return false;
	for (char *stanza = (char *)buf_text(&text), *end; stanza; stanza = end ? end + 2 : NULL) {
		if ((end = strstr(stanza, "\n\n")))
			end[1] = '\0';

		const char *section = field_of(stanza, "\nSection: ");

		if (strstr(stanza, " config-files\n") || strstr(stanza, " not-installed\n") ||
		    starts_with(section, "kernel\n") || starts_with(section, "doc\n"))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
			const char *value = field_of(stanza, fields[i]);

			hasher_add(hasher, value, strcspn(value, "\n") + (*value != '\0'));
		}
	}
	return true;
}

static bool add_databases(const struct system *system, struct hasher *hasher)
{
	autoarena struct arena scratch = {0};
	strv files = strv_words(&scratch, DATABASE_FILES);
	bool found = add_dpkg(hasher);
	struct sha256 hash;
	uint64_t size;

	vec_each (file, &files) {
		if (known_hash(system->cache_dir, *file, &size, &hash)) {
			hasher_add_field(hasher, hash.hex);
			found = true;
		}
	}
	return found;
}

static void add_parts(struct arena *arena, survey_parts *list, const char *paths, bool deep)
{
	strv words = strv_words(arena, paths);

	vec_each (path, &words)
		vec_push(arena, list, (struct survey_part){*path, deep});
}

// A mount hides what a package put there, and keeps the kernel from showing that folder through an
// overlay.
static survey_parts find_mounts(struct arena *arena)
{
	autobuf struct buf text = {0};
	strv points = {0};
	survey_parts list = {0};

	error_free(file_read("/proc/self/mounts", &text));

	strv lines = strv_split(arena, buf_text(&text), '\n');

	vec_each (line, &lines) {
		const char *point = field_of(*line, " ");

		if (starts_with(point, "/usr/"))
			strv_add_once(arena, &points,
			              str_replace(arena,
			                          arena_strndup(arena, point, strcspn(point, " ")),
			                          "\\040", " "));
	}
	strv_sort(&points);
	vec_each (point, &points)
		vec_push(arena, &list,
		         (struct survey_part){*point,
		                              strchr(*point + strlen("/usr/"), '/') != NULL});
	return list;
}

struct host_state host_state_read(const struct system *system, bool headers, unsigned threads)
{
	autoarena struct arena scratch = {0};
	autohasher struct hasher hasher = {0};
	strv libraries = system_library_folders(&scratch, system), real = {0};
	strv databases = strv_words(&scratch, DATABASE_FOLDERS);
	survey_parts files = {0}, mounts = find_mounts(&scratch);
	struct host_state state;

	hasher_start(&hasher, HASH_SHA256);

	bool managed = add_databases(system, &hasher);

	hasher_finish(&hasher, state.packages.hex);
	vec_each (folder, &databases)
		managed |= is_folder(*folder);
	if (managed && headers)
		add_parts(&scratch, &files, "/usr/include", true);
	add_parts(&scratch, &files,
	          managed ? "/usr/local " DATABASE_FOLDERS : "/usr /bin /sbin /lib /lib64", true);
	add_parts(&scratch, &files, "/usr/bin /usr/share/pkgconfig /etc/alternatives", false);
	vec_each (folder, &libraries) {
		autofree char *path = realpath(*folder, NULL);

		if (path && starts_with(path, "/usr/") && !path_inside(path, "/usr/local"))
			strv_add_once(&scratch, &real, arena_strdup(&scratch, path));
	}
	vec_each (folder, &real) {
		vec_push(&scratch, &files, (struct survey_part){*folder});
		vec_push(&scratch, &files,
		         (struct survey_part){path_join(&scratch, *folder, "pkgconfig")});
	}
	state.files = survey(system->cache_dir, &files, threads);
	state.mounts = survey(system->cache_dir, &mounts, 1);
	return state;
}
