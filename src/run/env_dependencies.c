// SPDX-License-Identifier: GPL-2.0-or-later
// The built dependencies. Tools find them under EXPREFIX. Recipes look under /usr/<triplet>, as on
// Exherbo, and so the host's /usr shows through there.
#include "run/env.h"

#include "host/files.h"
#include "host/tools.h"
#include "shell/variables.h"
#include "syntax/prefix.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#define HOST_FOLDERS "bin include lib libexec share"

static void set_module_path(struct build_env *env, const char *variable, const char *prefix,
                            const strv *folders)
{
	struct arena *arena = env->shell.arena;
	strv paths = {0};

	vec_each (folder, folders)
		vec_push(arena, &paths, path_join(arena, prefix, *folder));
	if (paths.n)
		variables_export(&env->variables, variable, strv_join(arena, &paths, ":"));
}

static void set_search_paths(struct build_env *env, const char *prefix)
{
	static const struct {
		const char *variable, *folders;
	} paths[] = {
		{"C_INCLUDE_PATH", "@/include"},
		{"CPLUS_INCLUDE_PATH", "@/include"},
		{"LIBRARY_PATH", "@/lib"},
		{"PKG_CONFIG_PATH", "@/lib/pkgconfig:@/share/pkgconfig"},
		{"CMAKE_PREFIX_PATH", "@"},
		{"ACLOCAL_PATH", "@/share/aclocal"},
		{"XDG_DATA_DIRS", "@/share:/usr/local/share:/usr/share"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		variables_export(&env->variables, paths[i].variable,
		                 str_replace(env->shell.arena, paths[i].folders, "@", prefix));
	set_module_path(env, "PYTHONPATH", prefix, &env->request->python_folders);
	set_module_path(env, "PERL5LIB", prefix, &env->request->perl_folders);
}

// Only the helpers come before it.
static void put_first_on_path(struct build_env *env, const char *folder)
{
	strv path = {0}, rest = {env->path.v + 1, env->path.n - 1, 0};

	vec_push(env->shell.arena, &path, env->path.v[0]);
	vec_push(env->shell.arena, &path, folder);
	strv_extend(env->shell.arena, &path, &rest);
	env->path = path;
}

static void link_host(struct build_env *env, const char *standard)
{
	struct arena *arena = env->shell.arena;
	strv names = strv_words(arena, HOST_FOLDERS);

	vec_each (name, &names)
		shell_mount(&env->shell, SANDBOX_LINK, path_join(arena, "..", *name),
		            path_join(arena, standard, *name));
}

static struct error *underlay_host(struct build_env *env, const char *standard)
{
	struct arena *arena = env->shell.arena;
	strv names = strv_words(arena, HOST_FOLDERS);

	vec_each (name, &names) {
		const char *staged = path_join(arena, env->request->staged, *name);
		struct stat status;

		// The build sees the mode, so the caller's umask must not decide it.
		if (lstat(staged, &status) < 0) {
			if (mkdir(staged, 0755) < 0 || chmod(staged, 0755) < 0)
				return error_errno("cannot create %s", staged);
		} else if (!S_ISDIR(status.st_mode)) {
			continue;
		}
		shell_mount(&env->shell, SANDBOX_UNDERLAY, path_join(arena, "/usr", *name),
		            path_join(arena, standard, *name));
	}
	return NULL;
}

// A build records the paths under which it finds programs, so the host's must be found in the
// host's folders, and the standard bin comes last. A dependency's program that would lose that way
// gets a link further up. EXPREFIX/bin would not do: a script's first line cannot hold it.
static struct error *offer_programs(struct build_env *env, const char *standard)
{
	const struct workspace *workspace = env->request->workspace;
	struct arena *arena = env->shell.arena;
	strv host = host_tool_folders(arena, workspace->settings), names, outranked = {0};
	const char *search = strv_join(arena, &host, ":"), *bin = path_join(arena, standard, "bin"),
		   *staged_bin = path_join(arena, env->request->staged, "bin");

	vec_push(arena, &env->path, bin);
	if (!is_folder(staged_bin))
		return NULL;
	TRY(folder_list(arena, staged_bin, &names));
	vec_each (name, &names)
		if (starts_with(*name, workspace->profile.triplet) ||
		    host_search(arena, *name, search))
			vec_push(arena, &outranked, *name);
	if (!outranked.n)
		return NULL;
	put_first_on_path(env, PREFIX_ALIAS "/bin");
	vec_each (name, &outranked)
		shell_mount(&env->shell, SANDBOX_LINK, path_join(arena, bin, *name),
		            path_join(arena, PREFIX_ALIAS "/bin", *name));
	// For scripts that look for their data beside their own folder.
	TRY(folder_list(arena, env->request->staged, &names));
	vec_each (name, &names)
		if (!streq(*name, "bin"))
			shell_mount(&env->shell, SANDBOX_LINK, path_join(arena, standard, *name),
			            path_join(arena, PREFIX_ALIAS, *name));
	return NULL;
}

struct error *env_dependencies(struct build_env *env)
{
	const struct settings *settings = env->request->workspace->settings;
	const char *staged = env->request->staged;
	struct shell *shell = &env->shell;
	const char *standard =
		path_join(shell->arena, "/usr", env->request->workspace->profile.triplet);
	// Where the host has that folder, its toolchain is in there.
	bool taken = host_exists(standard);

	if (!host_exists("/usr/host"))
		shell_mount(shell, SANDBOX_LINK, path_base(standard), "/usr/host");
	if (!staged && !taken)
		link_host(env, standard);
	if (!staged)
		return NULL;

	const char *placeholder = shell_mount(shell, SANDBOX_READ, staged, EXPREFIX);

	standard = taken ? placeholder : shell_mount(shell, SANDBOX_READ, staged, standard);
	set_search_paths(env, settings->no_relocate ? standard : placeholder);
	// Without relocation, tools search the standard folder, and would record the host's files
	// as lying there.
	if (taken || settings->no_relocate || settings->no_sandbox) {
		put_first_on_path(env, path_join(shell->arena, standard, "bin"));
		return NULL;
	}
	TRY(underlay_host(env, standard));
	return offer_programs(env, standard);
}
