// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/stage.h"

#include "image/prefix.h"
#include "run/protocol.h"
#include "run/variables.h"
#include "syntax/version.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <ctype.h>
#include <inttypes.h>
#include <unistd.h>

void stage_free(struct stage *stage)
{
	buf_free(&stage->job);
}

struct error *stage_link_folder(struct stage *stage, const char *name, const char **inside)
{
	if (!stage->request->workspace->settings->no_sandbox) {
		*inside = cell_show(&stage->cell, SANDBOX_FOLDER, NULL,
		                    path_join(stage->cell.arena, "/exbuild", name));
		return NULL;
	}
	*inside = path_join(stage->cell.arena, stage->folder, name);
	TRY(folder_remove(*inside));
	return folder_make(*inside);
}

struct error *stage_link(struct stage *stage, const char *text, const char *folder,
                         const char *name)
{
	const char *link = path_join(stage->cell.arena, folder, name);

	cell_show(&stage->cell, SANDBOX_LINK, text, link);
	if (stage->request->workspace->settings->no_sandbox && symlink(text, link) < 0)
		return error_errno("cannot create the link %s", link);
	return NULL;
}

static struct error *show_writable(struct stage *stage, const char *name, const char *end,
                                   const char **inside)
{
	struct arena *arena = stage->cell.arena;
	const char *host = path_join(arena, stage->folder, name);

	TRY(folder_make(host));
	// The build sees the mode, so the caller's umask must not decide it.
	if (chmod(host, 0755) < 0)
		return error_errno("cannot set the mode of %s", host);
	*inside = arena_printf(
		arena, "%s%s",
		cell_show(&stage->cell, SANDBOX_WRITE, host, path_join(arena, "/exbuild", name)),
		end);
	return NULL;
}

static struct error *set_folders(struct stage *stage)
{
	const struct workspace *workspace = stage->request->workspace;
	const struct recipe_file *file = stage->request->recipe->file;
	struct arena *arena = stage->cell.arena;
	const char *work = NULL, *temp = NULL, *image = NULL;

	TRY(show_writable(stage, "work", "", &work));
	TRY(show_writable(stage, "temp", "/", &temp));
	TRY(show_writable(stage, "image", "/", &image));
	variables_of_profile(&stage->job, &workspace->profile, temp);
	variables_of_recipe(&stage->job, workspace, file);
	variables_export(&stage->job, "WORKBASE", work);
	variables_export(&stage->job, "TEMP", temp);
	variables_export(&stage->job, "TMPDIR", path_clean(arena, temp));
	variables_export(&stage->job, "HOME", path_clean(arena, temp));
	variables_export(&stage->job, "IMAGE", image);
	variables_export(&stage->job, "ROOT", "/");
	variables_export(&stage->job, "FILES",
	                 cell_tree_path(arena, workspace, file->tree,
	                                path_join(arena, file->folder, "files")));
	return NULL;
}

static const char *profile_value(const struct stage *stage, const char *name)
{
	const char *value = map_get(&stage->request->workspace->profile.variables, name);

	return value ? value : "";
}

static void set_python_path(struct stage *stage, const char *prefix)
{
	struct arena *arena = stage->cell.arena;
	strv names, sites = {0};

	error_free(folder_list(arena, path_join(arena, stage->request->staged, "lib"), &names));
	vec_each (name, &names)
		if (starts_with(*name, "python"))
			vec_push(arena, &sites,
			         arena_printf(arena, "%s/lib/%s/site-packages", prefix, *name));
	if (sites.n)
		variables_export(&stage->job, "PYTHONPATH", strv_join(arena, &sites, ":"));
}

static void set_search_paths(struct stage *stage, const char *prefix)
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
		{"PERL5LIB", "@/lib/perl5/vendor_perl"},
		{"XDG_DATA_DIRS", "@/share:/usr/local/share:/usr/share"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		variables_export(&stage->job, paths[i].variable,
		                 str_replace(stage->cell.arena, paths[i].folders, "@", prefix));
	set_python_path(stage, prefix);
}

// Recipes look for what they depend on under /usr/<triplet>, and built programs under EXPREFIX.
static void set_dependencies(struct stage *stage, const char *triplet_folder, bool relocate)
{
	static const char *const host_folders[] = {"bin", "include", "lib", "libexec", "share"};
	const char *staged = stage->request->staged;
	struct cell *cell = &stage->cell;
	// Where the host has that folder, its toolchain is in there.
	bool taken = file_exists(triplet_folder);

	if (!file_exists("/usr/host"))
		cell_show(cell, SANDBOX_LINK, path_base(triplet_folder), "/usr/host");
	for (size_t i = 0; !staged && !taken && i < ARRAY_SIZE(host_folders); i++)
		cell_show(cell, SANDBOX_LINK, path_join(cell->arena, "..", host_folders[i]),
		          path_join(cell->arena, triplet_folder, host_folders[i]));
	if (!staged)
		return;

	const char *placeholder = cell_show(cell, SANDBOX_READ, staged, EXPREFIX);
	const char *standard =
		taken ? placeholder : cell_show(cell, SANDBOX_READ, staged, triplet_folder);

	// The short name, because a script's first line cannot hold the placeholder.
	vec_push(cell->arena, &stage->path, path_join(cell->arena, standard, "bin"));
	set_search_paths(stage, relocate ? placeholder : standard);
}

static void set_prefix(struct stage *stage)
{
	const struct workspace *workspace = stage->request->workspace;
	struct arena *arena = stage->cell.arena;
	const char *triplet_folder = path_join(arena, "/usr", workspace->profile.triplet);
	const char *standard = stage->request->recipe->early ? "/usr" : triplet_folder;
	bool relocate = !workspace->settings->no_relocate;
	const char *run_path = relocate                 ? EXPREFIX "/lib"
	                       : stage->request->staged ? path_join(arena, triplet_folder, "lib")
	                                                : NULL;

	variables_of_prefix(&stage->job, standard, relocate);
	variables_export(&stage->job, "DESTTREE", standard);
	if (stage->request->recipe->early)
		variables_export(&stage->job, "FILESYSTEM_LAYOUT", "flat");
	set_dependencies(stage, triplet_folder, relocate);
	if (!run_path)
		return;
	// Unconfined, the dependencies are not at the placeholder.
	if (workspace->settings->no_sandbox && stage->request->staged)
		variables_export(&stage->job, "LD_LIBRARY_PATH",
		                 path_join(arena, stage->request->staged, "lib"));
	// Packing rewrites this in place. The second is for makefiles that ignore LDFLAGS.
	variables_export(&stage->job, "LDFLAGS",
	                 str_trim(arena, arena_printf(arena, "%s -Wl,-rpath,%s",
	                                              profile_value(stage, "LDFLAGS"), run_path)));
	variables_export(&stage->job, "LD_RUN_PATH", run_path);
}

// Each group of options also has a variable, such as PROVIDERS, with those that are on.
static void set_groups(struct stage *stage, const struct choices *choices)
{
	struct arena *arena = stage->cell.arena;
	strv suboptions = strv_words(arena, profile_value(stage, "SUBOPTIONS"));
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
			&stage->job, group->key, strv_join(arena, group->value, " "));
}

static void set_options(struct stage *stage)
{
	const struct choices *choices = stage->request->choices;
	struct arena *arena = stage->cell.arena;
	strv table = {0};

	vec_each (option, &choices->listed) {
		vec_push(arena, &table, *option);
		vec_push(arena, &table, choices_enabled(choices, *option) ? "on" : "off");
	}
	variables_list(&stage->job, "table", "__ex_options", &table);
	variables_set(&stage->job, "OPTIONS", strv_join(arena, &choices->enabled, " "));
	variables_set(&stage->job, "__ex_tests",
	              arena_printf(arena, "%s%s%s",
	                           choices->tests || choices->expensive_tests ? "any" : "",
	                           choices->tests ? " recommended" : "",
	                           choices->expensive_tests ? " expensive" : ""));
}

// What has_version can find, in the words that the builtin's `match` takes.
static void set_installed(struct stage *stage)
{
	struct arena *arena = stage->cell.arena;
	strv lines = {0};

	vec_each (known, &stage->request->installed) {
		const struct recipe_file *file = known->recipe->file;
		autobuf struct buf line = {0};

		buf_printf(&line, "%s %s %s", file->package, file->version->text,
		           str_replace(arena, known->recipe->slot, " ", "_"));
		vec_each (option, &known->choices->listed)
			buf_printf(&line, " %s%s",
			           choices_enabled(known->choices, *option) ? "" : "-", *option);
		vec_push(arena, &lines, buf_copy(arena, &line));
	}
	vec_each (provided, &stage->request->workspace->config->provided)
		vec_push(arena, &lines,
		         arena_printf(arena, "%s %s %s ?", provided->package,
		                      provided->version ? provided->version->text : "?",
		                      provided->slot ? provided->slot : "?"));
	variables_list(&stage->job, "array", "__ex_installed", &lines);
}

static void set_settings(struct stage *stage)
{
	const struct run_request *request = stage->request;
	const struct settings *settings = request->workspace->settings;
	struct arena *arena = stage->cell.arena;
	autobuf struct buf features = {0};

	variables_export(&stage->job, "EXJOBS", arena_printf(arena, "%" PRIu64, settings->jobs));
	variables_export(&stage->job, "SOURCE_DATE_EPOCH",
	                 arena_printf(arena, "%" PRIu64, settings->source_date_epoch));
	variables_export(&stage->job, "EXHERES_PHASE", "init");
	variables_export(&stage->job, "INSOPTIONS", "-m0644");
	variables_export(&stage->job, "LIBOPTIONS", "-m0644");
	variables_export(&stage->job, "EXEOPTIONS", "-m0755");
	variables_export(&stage->job, "DIROPTIONS", "-m0755");
	if (settings->offline)
		variables_export(&stage->job, "EXBUILD_OFFLINE", "yes");
	map_each (feature, &request->workspace->config->features)
		buf_printf(&features, "%s\t%s\n", feature->key,
		           feature->value ? (const char *)feature->value : "");
	if (features.size)
		variables_export(&stage->job, "EXBUILD_FEATURES", features.data);
	if (request->jobserver[0] >= 0) {
		cell_pass(&stage->cell, request->jobserver[0], JOBSERVER_READ_FD);
		cell_pass(&stage->cell, request->jobserver[1], JOBSERVER_WRITE_FD);
		variables_export(
			&stage->job, "EXBUILD_JOBSERVER",
			arena_printf(arena, "%d,%d", JOBSERVER_READ_FD, JOBSERVER_WRITE_FD));
	}
}

struct error *stage_set(struct arena *arena, struct stage *stage)
{
	TRY(cell_open(arena, stage->request->workspace, &stage->cell));
	// First, so that a group called "path" or "image" replaces nothing.
	set_groups(stage, stage->request->choices);
	TRY(set_folders(stage));
	vec_push(arena, &stage->path, cell_script(&stage->cell, "bin"));
	set_prefix(stage);
	TRY(stage_tools(stage));
	TRY(stage_downloads(stage));
	stage_accounts(stage);
	set_options(stage);
	set_installed(stage);
	set_settings(stage);
	variables_export(&stage->job, "PATH", strv_join(arena, &stage->path, ":"));
	return NULL;
}
