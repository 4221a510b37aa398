// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/env.h"

#include "shell/protocol.h"
#include "shell/variables.h"
#include "syntax/prefix.h"
#include "syntax/version.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/hash.h"
#include "util/path.h"
#include "util/str.h"

#include <ctype.h>
#include <inttypes.h>
#include <unistd.h>

void env_free(struct build_env *env)
{
	buf_free(&env->variables);
}

struct error *env_link_folder(struct build_env *env, const char *name, const char **inside)
{
	if (!env->request->build->workspace->system->unconfined) {
		*inside = shell_mount(&env->shell, SANDBOX_FOLDER, NULL,
		                      path_join(env->shell.arena, "/exbuild", name));
		return NULL;
	}
	*inside = path_join(env->shell.arena, env->folder, name);
	TRY(folder_remove(*inside));
	return folder_make(*inside);
}

struct error *env_link(struct build_env *env, const char *text, const char *folder,
                       const char *name)
{
	const char *link = path_join(env->shell.arena, folder, name);

	shell_mount(&env->shell, SANDBOX_LINK, text, link);
	if (env->request->build->workspace->system->unconfined && symlink(text, link) < 0)
		return error_errno("cannot create the link %s", link);
	return NULL;
}

static struct error *show_writable(struct build_env *env, const char *name, const char *end,
                                   const char **inside)
{
	struct arena *arena = env->shell.arena;
	const char *host = path_join(arena, env->folder, name);

	TRY(folder_make(host));
	// The build sees the mode, so the caller's umask must not decide it.
	if (chmod(host, 0755) < 0)
		return error_errno("cannot set the mode of %s", host);
	*inside = arena_printf(
		arena, "%s%s",
		shell_mount(&env->shell, SANDBOX_WRITE, host, path_join(arena, "/exbuild", name)),
		end);
	return NULL;
}

// What stands for the build's folder in its symbols. It has room for 36 bits.
static const char *symbols_id(struct arena *arena, const struct build *build)
{
	const char *text = arena_printf(arena, "%s %s", build->recipe->file->id,
	                                strv_join(arena, &build->choices->enabled, " "));
	struct sha256 hash = sha256_of(text, strlen(text));
	uint64_t number = strtoull(arena_strndup(arena, hash.hex, 15), NULL, 16);
	char *id = arena_strdup(arena, "exbuild");

	for (char *at = id; *at; at++, number /= 36)
		*at = (DIGITS "abcdefghijklmnopqrstuvwxyz")[number % 36];
	return id;
}

// The profile's flags come last, so that they can ask for more or less.
static void ask_for_symbols(struct build_env *env, const char *temp)
{
	const struct build *build = env->request->build;
	struct arena *arena = env->shell.arena;
	strv names = strv_words(arena, "CFLAGS CXXFLAGS FFLAGS FCFLAGS");

	vec_each (name, &names) {
		const char *flags = map_get(&build->workspace->profile.variables, *name);

		// With no flags at all, Autoconf would have optimised.
		variables_export(
			&env->variables, *name,
			arena_printf(arena, "-g %s",
		                     flags ? str_replace(arena, flags, "${TEMP}", temp) : "-O2"));
	}
	variables_export(&env->variables, "CARGO_PROFILE_RELEASE_DEBUG", "true");
	variables_export(&env->variables, "CARGO_PROFILE_RELEASE_STRIP", "none");
	variables_set(&env->variables, "__ex_symbols", symbols_id(arena, build));
}

static struct error *set_folders(struct build_env *env)
{
	const struct workspace *workspace = env->request->build->workspace;
	const struct recipe_file *file = env->request->build->recipe->file;
	struct arena *arena = env->shell.arena;
	const char *work = NULL, *temp = NULL, *image = NULL;

	TRY(show_writable(env, "work", "", &work));
	TRY(show_writable(env, "temp", "/", &temp));
	if (!env->verifying)
		TRY(show_writable(env, "image", "/", &image));
	variables_of_profile(&env->variables, &workspace->profile, temp);
	if (!env->verifying && build_keeps_symbols(env->request->build))
		ask_for_symbols(env, temp);
	variables_of_recipe(&env->variables, workspace, file);
	variables_export(&env->variables, "WORKBASE", work);
	variables_export(&env->variables, "TEMP", temp);
	variables_export(&env->variables, "TMPDIR", path_clean(arena, temp));
	variables_export(&env->variables, "HOME", path_clean(arena, temp));
	if (image)
		variables_export(&env->variables, "IMAGE", image);
	variables_export(&env->variables, "ROOT", "/");
	variables_export(&env->variables, "FILES",
	                 shell_tree_path(arena, workspace, file->tree,
	                                 path_join(arena, file->folder, "files")));
	return NULL;
}

static const char *profile_value(const struct build_env *env, const char *name)
{
	const char *value = map_get(&env->request->build->workspace->profile.variables, name);

	return value ? value : "";
}

static void set_prefix(struct build_env *env)
{
	const struct workspace *workspace = env->request->build->workspace;
	struct arena *arena = env->shell.arena;
	const char *triplet_folder = path_join(arena, "/usr", workspace->profile.triplet);
	const char *standard = env->request->build->recipe->early ? "/usr" : triplet_folder;
	bool relocate = !workspace->settings->no_relocate;
	const char *run_path = relocate               ? EXPREFIX "/lib"
	                       : env->request->staged ? path_join(arena, triplet_folder, "lib")
	                                              : NULL;

	variables_of_prefix(&env->variables, standard, relocate);
	variables_export(&env->variables, "DESTTREE", standard);
	if (env->request->build->recipe->early)
		variables_export(&env->variables, "FILESYSTEM_LAYOUT", "flat");
	if (!run_path || machine_of(arena, workspace->profile.triplet).windows)
		return;
	// Unconfined, the dependencies are not at the placeholder.
	if (workspace->system->unconfined && env->request->staged)
		variables_export(&env->variables, "LD_LIBRARY_PATH",
		                 path_join(arena, env->request->staged, "lib"));
	// Packing rewrites this in place. phases/linker.sh makes every linker obey it.
	variables_export(&env->variables, "LD_RUN_PATH", run_path);
}

// Each group of options also has a variable, such as PROVIDERS, with those that are on.
static void set_groups(struct build_env *env, const struct choices *choices)
{
	struct arena *arena = env->shell.arena;
	strv suboptions = strv_words(arena, profile_value(env, "SUBOPTIONS"));
	struct map groups = {0};

	vec_each (option, &choices->listed) {
		const char *colon = strchr(*option, ':');
		char *variable =
			colon ? arena_strndup(arena, *option, (size_t)(colon - *option)) : NULL;

		if (!variable || !made_of(variable, LETTERS DIGITS "_"))
			continue;
		for (char *at = variable; *at; at++)
			*at = (char)toupper((unsigned char)*at);
		if (!map_has(&groups, variable))
			map_put(arena, &groups, variable, arena_new(arena, strv));
		if (choices_enabled(choices, *option))
			vec_push(arena, (strv *)map_get(&groups, variable), colon + 1);
	}
	// Only the profile's groups reach the build tools: TARGETS or PARTS could be a makefile's.
	map_each (group, &groups)
		(strv_has(&suboptions, group->key) ? variables_export : variables_set)(
			&env->variables, group->key, strv_join(arena, group->value, " "));
}

static void set_options(struct build_env *env)
{
	const struct choices *choices = env->request->build->choices;
	struct arena *arena = env->shell.arena;
	strv table = {0};

	vec_each (option, &choices->listed) {
		vec_push(arena, &table, *option);
		vec_push(arena, &table, choices_enabled(choices, *option) ? "on" : "off");
	}
	variables_list(&env->variables, "table", "__ex_options", &table);
	variables_set(&env->variables, "OPTIONS", strv_join(arena, &choices->enabled, " "));
	variables_set(&env->variables, "__ex_tests",
	              arena_printf(arena, "%s%s%s",
	                           choices->tests || choices->expensive_tests ? "any" : "",
	                           choices->tests ? " recommended" : "",
	                           choices->expensive_tests ? " expensive" : ""));
}

// What has_version can find, in the words that the builtin's `match` takes.
static void set_installed(struct build_env *env)
{
	struct arena *arena = env->shell.arena;
	const dependency_list *all = &env->request->dependencies;
	strv lines = dependencies_known(arena, all, SOURCE_TREE),
	     on_host = dependencies_known(arena, all, SOURCE_HOST);

	vec_each (provided, &env->request->build->workspace->config->provided)
		vec_push(arena, &lines,
		         arena_printf(arena, "%s %s %s ?", provided->package,
		                      provided->version ? provided->version->text : "?",
		                      provided->slot ? provided->slot : "?"));
	strv in_channels = dependencies_known(arena, all, SOURCE_CHANNEL);

	strv_extend(arena, &lines, &in_channels);
	strv_extend(arena, &lines, &on_host);
	variables_list(&env->variables, "array", "__ex_installed", &lines);
}

static void set_settings(struct build_env *env)
{
	const struct run_request *request = env->request;
	const struct settings *settings = request->build->workspace->settings;
	struct arena *arena = env->shell.arena;
	autobuf struct buf features = {0};

	variables_export(&env->variables, "EXJOBS",
	                 arena_printf(arena, "%" PRIu64, settings->jobs));
	variables_export(&env->variables, "SOURCE_DATE_EPOCH",
	                 arena_printf(arena, "%" PRIu64, settings->source_date_epoch));
	variables_export(&env->variables, "EXHERES_PHASE", "init");
	variables_export(&env->variables, "INSOPTIONS", "-m0644");
	variables_export(&env->variables, "LIBOPTIONS", "-m0644");
	variables_export(&env->variables, "EXEOPTIONS", "-m0755");
	variables_export(&env->variables, "DIROPTIONS", "-m0755");
	if (settings->offline)
		variables_export(&env->variables, "EXBUILD_OFFLINE", "yes");
	map_each (feature, &request->build->workspace->config->features)
		buf_printf(&features, "%s\t%s\n", feature->key,
		           feature->value ? (const char *)feature->value : "");
	if (features.size)
		variables_export(&env->variables, "EXBUILD_FEATURES", features.data);
	if (request->jobserver[0] >= 0) {
		shell_pass_fd(&env->shell, request->jobserver[0], JOBSERVER_READ_FD);
		shell_pass_fd(&env->shell, request->jobserver[1], JOBSERVER_WRITE_FD);
		variables_export(
			&env->variables, "EXBUILD_JOBSERVER",
			arena_printf(arena, "%d,%d", JOBSERVER_READ_FD, JOBSERVER_WRITE_FD));
	}
}

static void show_links(struct build_env *env)
{
	const struct recipe *recipe = env->request->build->recipe;
	struct arena *arena = env->shell.arena;

	vec_each (tree, &env->request->build->workspace->trees) {
		struct route route = {0};

		if (*tree == recipe->file->tree) {
			route_add(arena, *tree, recipe->file->path, &route);
			route_add_all(arena, *tree, path_join(arena, recipe->file->folder, "files"),
			              &route);
		}
		vec_each (exlib, &recipe->exlibs)
			if (exlib->tree == *tree)
				route_add(arena, *tree, exlib->path, &route);
		shell_show_route(&env->shell, *tree, &route);
	}
}

struct error *env_open(struct arena *arena, struct build_env *env)
{
	TRY(shell_open(arena, env->request->build->workspace, &env->shell));
	show_links(env);
	vec_each (exlib, &env->request->build->recipe->exlibs)
		if (streq(exlib->name, "zpkg"))
			TRY(shell_offer_tools(&env->shell));
	// First, so that a group called "path" or "image" replaces nothing.
	set_groups(env, env->request->build->choices);
	TRY(set_folders(env));
	vec_push(arena, &env->path, shell_script(&env->shell, "bin"));
	if (env->verifying) {
		TRY(env_installed_prefix(env));
	} else {
		set_prefix(env);
		TRY(env_tools(env));
		TRY(env_dependencies(env));
		TRY(env_downloads(env));
	}
	// A root's digest stands for all the tools of a build in it.
	if (!env->shell.workspace->system->root.folder)
		TRY(shell_lend(&env->shell, "make patch bzip2 xz", &env->path));
	env_emulator(env);
	env_accounts(env);
	set_options(env);
	set_installed(env);
	set_settings(env);
	variables_export(&env->variables, "PATH", strv_join(arena, &env->path, ":"));
	return NULL;
}

struct error *env_open_installed(struct arena *arena, struct build_env *env)
{
	env->folder = run_verify_folders(arena, env->request).top;
	env->verifying = true;
	return env_open(arena, env);
}
