// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/tools.h"

#include "system/files.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#define SYSTEM_PATH "/usr/local/bin:/usr/bin:/bin:/usr/local/sbin:/usr/sbin:/sbin"

strv system_exposed_tool_folders(struct arena *arena, const struct system *system)
{
	const char *callers = getenv("PATH");
	strv entries = strv_split(arena, callers ? callers : "", ':'), path = {0};

	vec_each (exposed, &system->exposed) {
		vec_each (entry, &entries)
			if (path_inside(path_clean(arena, *entry), *exposed))
				strv_add_once(arena, &path, path_clean(arena, *entry));
		if (is_folder(path_join(arena, *exposed, "bin")))
			strv_add_once(arena, &path, path_join(arena, *exposed, "bin"));
	}
	return path;
}

// A build sees no other part of a root.
static strv visible_folders(struct arena *arena, const char *path)
{
	strv entries = strv_split(arena, path, ':'), folders = {0};

	vec_each (entry, &entries) {
		const char *folder = path_clean(arena, *entry);

		if (path_inside(folder, "/usr") || path_inside(folder, "/opt") ||
		    has_word("/bin /sbin", folder))
			strv_add_once(arena, &folders, folder);
	}
	return folders;
}

bool tool_path_is_unusual(const char *path)
{
	autoarena struct arena scratch = {0};
	strv folders = visible_folders(&scratch, path),
	     usual = strv_split(&scratch, SYSTEM_PATH, ':');

	vec_each (folder, &folders)
		if (!strv_has(&usual, *folder))
			return true;
	return false;
}

static strv root_tool_folders(struct arena *arena, const struct system *system)
{
	autobuf struct buf text = {0};

	if (system->root.folder)
		system_read_if_there(system, ROOT_PATH_FILE, &text);

	const char *path = skip_prefix(buf_text(&text), "PATH=");

	return path ? visible_folders(arena, str_trim(arena, path)) : (strv){0};
}

strv system_tool_folders(struct arena *arena, const struct system *system)
{
	strv path = system_exposed_tool_folders(arena, system);
	strv own = root_tool_folders(arena, system), usual = strv_split(arena, SYSTEM_PATH, ':');

	strv_extend(arena, &own, &usual);
	vec_each (folder, &own)
		strv_add_once(arena, &path, *folder);
	return path;
}

const char *system_program(struct arena *arena, const struct system *system, const char *name)
{
	return system_search(arena, system, name, SYSTEM_PATH);
}

const char *system_unseen_program(struct arena *arena, const struct system *system,
                                  const char *name)
{
	static const struct system this_machine;
	const char *callers = getenv("PATH");
	const char *path = system_search(arena, &this_machine, name, callers ? callers : "");
	strv seen = system_tool_folders(arena, system);

	return path && *path == '/' && !strv_has(&seen, path_clean(arena, path_folder(arena, path)))
	               ? path
	               : NULL;
}
