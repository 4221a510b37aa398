// SPDX-License-Identifier: GPL-2.0-or-later
// The host's tools under the <triplet>- names that recipes use, and ccache in front of them.
#include "run/env.h"

#include "host/files.h"
#include "host/tools.h"
#include "shell/variables.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

static struct error *link_ccache(struct build_env *env, const char *search)
{
	const struct workspace *workspace = env->request->workspace;
	struct arena *arena = env->shell.arena;
	const char *ccache = host_search(arena, "ccache", search), *folder;
	strv compilers = strv_words(arena, COMPILERS);

	if (!ccache)
		return error_advise(error_new("--ccache was given, but there is no ccache program"),
		                    "install it%s", host_root() ? " in the root" : "");
	TRY(folder_make(workspace->settings->ccache));
	TRY(env_link_folder(env, "ccache-bin", &folder));
	vec_each (name, &compilers) {
		if (!host_search(arena, *name, search))
			continue;
		TRY(env_link(env, ccache, folder, *name));
		TRY(env_link(env, ccache, folder,
		             arena_printf(arena, "%s-%s", workspace->profile.triplet, *name)));
	}
	vec_push(arena, &env->path, folder);
	variables_export(&env->variables, "CCACHE_DIR",
	                 shell_mount(&env->shell, SANDBOX_WRITE, workspace->settings->ccache,
	                             "/exbuild/ccache"));
	return NULL;
}

static struct error *wrap_linkers(struct build_env *env, const char *search)
{
	strv names = strv_words(env->shell.arena, "ld ld.bfd ld.gold ld.lld ld.mold");
	const char *folder;

	TRY(env_link_folder(env, "tools/linkers", &folder));
	vec_each (name, &names)
		if (host_search(env->shell.arena, *name, search))
			TRY(env_link(env, shell_script(&env->shell, "linker.sh"), folder, *name));
	variables_export(&env->variables, "COMPILER_PATH", folder);
	return NULL;
}

struct error *env_tools(struct build_env *env)
{
	const struct workspace *workspace = env->request->workspace;
	struct arena *arena = env->shell.arena;
	strv path = host_tool_folders(arena, workspace->settings),
	     names = strv_words(arena, COMPILERS " " OTHER_TOOLS);
	const char *search = strv_join(arena, &path, ":"),
		   *strip = host_search(arena, "strip", search), *folder;

	// Exherbo has its tools only under their long names.
	if (!strip)
		strip = host_search(
			arena, arena_printf(arena, "%s-strip", workspace->profile.triplet), search);
	if (workspace->settings->ccache)
		TRY(link_ccache(env, search));
	TRY(env_link_folder(env, "tools", &folder));
	vec_each (name, &names) {
		const char *tool = host_search(arena, *name, search);

		if (tool)
			TRY(env_link(
				env, tool, folder,
				arena_printf(arena, "%s-%s", workspace->profile.triplet, *name)));
	}
	TRY(env_link(env, shell_script(&env->shell, "bin/strip"), folder,
	             arena_printf(arena, "%s-strip", workspace->profile.triplet)));
	variables_export(&env->variables, "EXBUILD_STRIP", strip ? strip : "");
	vec_push(arena, &env->path, folder);
	strv_extend(arena, &env->path, &path);
	return wrap_linkers(env, search);
}
