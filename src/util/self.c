// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/self.h"

#include "config.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/process.h"

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

const char *self_executable(void)
{
	static char path[PATH_MAX];

	if (!*path && !realpath("/proc/self/exe", path))
		return "/proc/self/exe";
	return path;
}

struct error *self_library(const char **folder)
{
	static const char *const places[] = {"libexec", LIBRARY_FROM_BINDIR};
	static char found[PATH_MAX];
	autoarena struct arena scratch = {0};

	*folder = found;
	if (*found)
		return NULL;

	const char *home = path_folder(&scratch, self_executable());

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		const char *place = path_join(&scratch, home, places[i]);

		if (is_folder(path_join(&scratch, place, "phases")) && realpath(place, found))
			return NULL;
	}
	*found = '\0';
	return error_advise(error_new("cannot find %s/%s/phases", home, LIBRARY_FROM_BINDIR),
	                    "install exbuild again: the executable does not work alone");
}

struct error *self_part(struct arena *arena, const char *name, const char **path)
{
	const char *folder;

	TRY(self_library(&folder));

	autofree char *real = realpath(path_join(arena, folder, name), NULL);

	if (!real)
		return error_advise(error_errno("cannot find %s/%s", folder, name),
		                    "install exbuild again");
	*path = arena_strdup(arena, real);
	return NULL;
}

const char *self_program(struct arena *arena, const char *name)
{
	const char *folder;
	autoerror struct error *error = self_library(&folder);
	const char *path = arena_printf(arena, "%s/bin/%s", folder, name);

	return !error && access(path, X_OK) == 0 ? path : NULL;
}

const char *self_or_callers_program(struct arena *arena, const char *name)
{
	const char *own = self_program(arena, name);

	return own ? own : process_find(arena, name, NULL);
}

const char *callers_or_self_program(struct arena *arena, const char *name)
{
	const char *callers = process_find(arena, name, NULL);

	return callers ? callers : self_program(arena, name);
}

static struct error *add_file(void *hasher, struct walk_entry *entry)
{
	// Hidden files are not installed.
	if (!S_ISREG(entry->status.st_mode) || *entry->name == '.')
		return NULL;

	autoclose int fd = openat(entry->folder, entry->name, O_RDONLY | O_CLOEXEC);

	hasher_add_field(hasher, entry->path);
	return fd < 0 ? error_errno("cannot open phases/%s", entry->path)
	              : hasher_add_fd(hasher, fd, entry->path);
}

struct error *self_phases_digest(struct sha256 *digest)
{
	static struct sha256 known;

	if (!*known.hex) {
		autoarena struct arena scratch = {0};
		autohasher struct hasher hasher = {0};
		const char *phases = NULL;

		TRY(self_part(&scratch, "phases", &phases));
		hasher_start(&hasher, HASH_SHA256);
		hasher_add_field(&hasher, EXBUILD_VERSION);
		TRY(folder_walk(phases, add_file, &hasher));
		hasher_finish(&hasher, known.hex);
	}
	*digest = known;
	return NULL;
}
