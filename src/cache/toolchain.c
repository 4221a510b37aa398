// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/toolchain.h"

#include "system/files.h"
#include "system/tools.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/self.h"
#include "util/str.h"

#include <unistd.h>

#define COMMON_TOOLS "cc c++ gcc g++ as ld ar strip make"

// Every program of that name counts, since a wrapper may call the next one.
static const char *identify(struct arena *arena, struct toolchain *toolchain, const char *name)
{
	autoarena struct arena scratch = {0};
	strv prints = {0};

	if (*name == '/')
		return fingerprint_program(&toolchain->host, name);
	vec_each (folder, &toolchain->folders) {
		const char *path = path_join(&scratch, *folder, name);
		const char *print = system_exists(toolchain->host.system, path)
		                            ? fingerprint_program(&toolchain->host, path)
		                            : "";

		if (*print)
			strv_add_once(&scratch, &prints, print);
	}
	// See shell_lend().
	if (!prints.n && !toolchain->host.system->root.folder && self_program(&scratch, name))
		return fingerprint_program(&toolchain->host, self_program(arena, name));
	return strv_join(arena, &prints, " ");
}

// Adds those of the tools that the key lacks.
static void add_tools(struct arena *arena, struct toolchain *toolchain, const char *names,
                      key_parts *key)
{
	autoarena struct arena scratch = {0};
	strv list = strv_words(&scratch, names);

	vec_each (name, &list) {
		struct key_part *part = map_get(&toolchain->tools, *name);
		bool present = false;

		if (!part) {
			part = arena_new(arena, struct key_part);
			part->name = arena_printf(arena, PART_TOOL "%s", *name);
			part->value = identify(arena, toolchain, *name);
			map_put(arena, &toolchain->tools, arena_strdup(arena, *name), part);
		}
		vec_each (other, key)
			present |= other->name == part->name;
		vec_each (other, &toolchain->common)
			present |= other->name == part->name;
		if (!present)
			vec_push(arena, key, *part);
	}
}

void toolchain_add_special(struct arena *arena, struct toolchain *toolchain,
                           const struct recipe *recipe, key_parts *key)
{
	vec_each (exlib, &recipe->exlibs)
		vec_each (tool, &exlib->tools)
			add_tools(arena, toolchain, *tool, key);
	vec_each (compiler, &recipe->queries.compilers)
		add_tools(arena, toolchain, *compiler, key);
}

// Each folder once, since /bin is often /usr/bin.
static strv search_folders(struct arena *arena, const struct system *system)
{
	strv listed = system_tool_folders(arena, system), folders = {0};

	vec_each (folder, &listed) {
		const char *real = system_real_path(arena, system, *folder);

		if (real)
			strv_add_once(arena, &folders, real);
	}
	return folders;
}

// The profile names a tool as TRIPLET-NAME, which a build finds as a link to NAME. Flags may
// follow.
static void add_chosen_tools(struct arena *arena, const struct profile *profile,
                             struct toolchain *toolchain)
{
	strv variables = strv_words(arena, "CC CXX CPP LD AR AS");
	const char *start = arena_printf(arena, "%s-", profile->triplet);

	vec_each (variable, &variables) {
		strv words = strv_words(arena, map_get(&profile->variables, *variable));

		vec_each (word, &words) {
			if (**word != '-')
				add_tools(arena, toolchain, *word, &toolchain->common);
			if (starts_with(*word, start))
				add_tools(arena, toolchain, skip_prefix(*word, start),
				          &toolchain->common);
		}
	}
}

static void add_cross_tools(struct arena *arena, const struct cross_toolchain *cross,
                            struct toolchain *toolchain)
{
	strv names = strv_words(arena, "cc c++ as ld ar strip");
	const char *folders = strv_join(arena, &cross->libraries, ":");

	vec_each (name, &names) {
		const char *tool = cross_tool(arena, toolchain->host.system, cross, *name);

		if (tool)
			key_add(arena, &toolchain->common,
			        arena_printf(arena, PART_TOOL "the target's %s", *name),
			        fingerprint_program(&toolchain->host, tool));
	}
	key_add(arena, &toolchain->common, PART_TOOL "the target's C library",
	        arena_printf(arena, "%s%s",
	                     fingerprint_library(&toolchain->host, "libc.so.6", folders),
	                     fingerprint_library(&toolchain->host, "libmingwex.a", folders)));
}

struct error *toolchain_open(struct arena *arena, const struct workspace *workspace,
                             struct toolchain *toolchain)
{
	const struct system *system = workspace->system;
	struct sha256 phases;

	TRY(workspace_check_compiler(workspace));
	*toolchain = (struct toolchain){.host = {arena, system},
	                                .folders = search_folders(arena, system)};
	toolchain->packer = fingerprint_file(&toolchain->host, self_executable());
	if (system->root.folder)
		key_add_hash(arena, &toolchain->common, "the root", system->root.digest);
	add_tools(arena, toolchain, COMMON_TOOLS, &toolchain->common);
	add_chosen_tools(arena, &workspace->profile, toolchain);
	if (workspace->is_cross)
		add_cross_tools(arena, &workspace->cross, toolchain);
	// musl has only the name without a version, which is looked for too.
	key_add(arena, &toolchain->common, PART_TOOL "C library",
	        fingerprint_library(&toolchain->host, "libc.so.6", ""));
	TRY(self_phases_digest(&phases));
	key_add_hash(arena, &toolchain->common, "exbuild", phases);
	return NULL;
}
