// SPDX-License-Identifier: GPL-2.0-or-later
#include "author/draft.h"

#include "author/errand.h"
#include "author/snapshot.h"
#include "author/survey.h"
#include "fetch/fetch.h"
#include "fetch/mirror.h"
#include "fetch/place.h"
#include "fetch/transfer.h"
#include "recipe/build.h"
#include "recipe/recipe.h"
#include "syntax/name.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NEW_CONFIG                                                           \
	"# What this tree has no recipe for comes from the host's system.\n" \
	"portable: true\n"

struct draft {
	struct arena *arena;
	struct settings settings;
	const char *root; // of the tree
	bool new_tree;
	const char *scratch;
	struct survey_request request;
	struct survey survey;
	const struct recipe_file *file;
	strv made; // what a failure must take away again
};

static struct error *find_tree(struct draft *draft)
{
	struct arena *arena = draft->arena;
	autofree char *here = getcwd(NULL, 0);
	strv *repos = &draft->settings.repos, parts = strv_words(arena, TREE_PARTS);

	if (!here)
		return error_errno("cannot find the working directory");
	if (!repos->n) {
		const char *folder = arena_strdup(arena, here),
			   *around = tree_around(arena, folder);

		vec_push(arena, repos, around ? around : folder);
	}
	draft->root = repos->v[0];
	draft->new_tree = true;
	vec_each (part, &parts)
		draft->new_tree &= !is_folder(path_join(arena, draft->root, *part));
	return NULL;
}

// The sources are read before the tree is touched, so an empty one stands in for one to be made.
static struct error *open_for_survey(struct draft *draft, struct workspace **workspace)
{
	struct arena *arena = draft->arena;
	struct settings *settings = arena_copy(arena, &draft->settings, sizeof(*settings));

	settings->repos = (strv){0};
	strv_extend(arena, &settings->repos, &draft->settings.repos);
	if (draft->new_tree) {
		settings->repos.v[0] = path_join(arena, draft->scratch, "tree");
		TRY(folder_make(path_join(arena, settings->repos.v[0], "packages")));
	}
	return workspace_open(arena, settings, &(strv){0}, workspace);
}

static struct error *download_source(struct draft *draft, const struct workspace *workspace,
                                     const char *url)
{
	struct arena *arena = draft->arena;
	const char *name = path_base(arena_strndup(arena, url, strcspn(url, "?#")));
	autoerror struct error *unusable = download_name_check(name);
	struct download download = {.name = unusable ? "download" : name};
	strv mirrors = mirrors_of_caller(arena, &draft->settings, MIRROR_LOCAL);
	downloads list = {0};

	vec_push(arena, &download.listed, address_new(arena, url));
	vec_each (mirror, &mirrors)
		vec_push(arena, &download.urls,
		         path_join(arena, *mirror, url_escape(arena, download.name)));
	vec_push(arena, &download.urls, url);
	vec_push(arena, &list, download);
	TRY(downloads_fetch(workspace, &list));
	draft->request.path = download_place(arena, workspace, &download).path;
	draft->request.name = percent_decode(arena, download.name);
	draft->request.url = text_without_secrets(arena, url);
	if (!streq(draft->request.url, url))
		log_warning("the recipe has the address without its password or token");
	return NULL;
}

static struct error *archive_folder(struct draft *draft, const struct workspace *workspace)
{
	struct arena *arena = draft->arena;
	struct working_copy copy = {.folder = draft->request.path};
	strv own = {0};

	vec_push(arena, &own, draft->settings.cache_dir);
	vec_push(arena, &own, path_join(arena, draft->root, "dist"));
	TRY(error_wrap(snapshot_take(arena, workspace, &own, draft->scratch, &copy),
	               "cannot read %s", copy.folder));
	draft->request.path = copy.archive;
	draft->request.of_folder = true;
	return NULL;
}

static struct error *find_source(struct draft *draft, const struct workspace *workspace,
                                 const char *source)
{
	struct arena *arena = draft->arena;
	struct survey_request *request = &draft->request;
	const char *local = is_file_url(source) ? path_of_file_url(arena, source) : NULL;
	struct stat status;

	if (local || !strstr(source, "://"))
		request->path = local ? local : source;
	else
		TRY(download_source(draft, workspace, source));

	autofree char *real = realpath(request->path, NULL);
	autoclose int fd = real ? open(real, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;

	if (fd < 0 || fstat(fd, &status) < 0)
		return error_advise(error_errno("cannot open %s", request->path),
		                    "--new takes a URL, an archive or a folder");
	if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode))
		return error_new("%s is neither an archive nor a folder", source);
	if (S_ISREG(status.st_mode) && is_stray_web_page(fd, "sources.tar"))
		return error_advise(error_new("%s is a web page, not an archive", source),
		                    "give the address of the archive that the page links to");
	if (!request->name)
		request->name = arena_strdup(
			arena, path_base(S_ISDIR(status.st_mode) ? real : request->path));
	request->path = arena_strdup(arena, real);
	return S_ISDIR(status.st_mode) ? archive_folder(draft, workspace) : NULL;
}

// With its parents. Only the one who makes a folder may take it away.
static struct error *make_folder(struct draft *draft, const char *path)
{
	const char *parent = path_folder(draft->arena, path);

	if (!file_exists(parent))
		TRY(make_folder(draft, parent));
	if (mkdir(path, 0777) < 0)
		return error_errno("cannot create %s", path);
	vec_push(draft->arena, &draft->made, path);
	return NULL;
}

static struct error *write_text(struct draft *draft, const char *path, const char *text)
{
	vec_push(draft->arena, &draft->made, path);
	return file_write(path, text, strlen(text));
}

// Copies the archive into a folder, under the recipe's name for it, and gives its Manifest.
static struct error *keep_archive(struct draft *draft, const char *folder, const char **text)
{
	struct arena *arena = draft->arena;
	const struct survey_request *request = &draft->request;
	const char *name = draft->survey.archive, *path = path_join(arena, folder, name);
	autoclose int fd = open(request->path, O_RDONLY | O_CLOEXEC);
	autodiscard struct new_file copy = NEW_FILE;
	struct manifest manifest = {0};
	struct digest digest;

	if (fd < 0)
		return error_errno("cannot open the archive of %s", request->name);
	TRY(download_name_check(name));
	TRY(make_folder(draft, folder));
	TRY(new_file_open(&copy, path, 0644));
	TRY(copy_fd(fd, copy.fd, path));
	vec_push(arena, &draft->made, path);
	TRY(new_file_commit(&copy));
	TRY(digest_compute(arena, fd, name, &digest));
	manifest_set(arena, &manifest, name, &digest);
	*text = manifest_format(arena, &manifest);
	return NULL;
}

static void drop_notes(void *context, enum log_level level, const char *text)
{
	(void)context;
	if (level > LOG_NOTE)
		log_print(level, text);
}

// Proves that the recipe can be sourced, and files the archive under the recipe's address for it,
// so that the build does not download it again.
static struct error *try_recipe(struct draft *draft, const char *mirror)
{
	struct arena *arena = draft->arena;
	struct workspace *workspace;
	recipe_files files = {0};
	recipes loaded = {0};
	downloads list = {0};
	struct build build;

	if (draft->request.url)
		vec_push(arena, &draft->settings.mirrors, arena_printf(arena, "local=%s", mirror));
	TRY(workspace_open(arena, &draft->settings, &(strv){0}, &workspace));

	autoloader struct loader *loader = loader_new(arena, workspace);

	vec_push(arena, &files, recipe_file_of_id(arena, workspace->trees.v[0], draft->survey.id));
	TRY(loader_load(loader, &files, &loaded));
	TRY(build_make(arena, loaded.v[0], NULL, &build));
	TRY(downloads_list(arena, workspace, build.recipe, build.choices, &list));
	log_redirect(drop_notes, NULL);

	struct error *error = draft->request.url ? downloads_fetch(workspace, &list) : NULL;

	log_redirect(NULL, NULL);
	return error;
}

static struct error *write_package(struct draft *draft)
{
	struct arena *arena = draft->arena;
	const char *folder = path_join(arena, draft->root, draft->file->folder),
		   *config = path_join(arena, draft->root, CONFIG_NAME), *manifest = "";
	// Sources that have no address stay in the tree, which then builds wherever it is taken.
	const char *home = draft->request.url ? path_join(arena, draft->scratch, "mirror")
	                                      : path_join(arena, folder, "files");

	if (file_exists(folder))
		return error_advise(
			error_new("%s exists already", folder),
			"give another name with --as CAT/PKG-VER, or move its recipe to "
			"another version with --bump");
	TRY(make_folder(draft, folder));
	TRY(keep_archive(draft, home, &manifest));
	TRY(write_text(draft, path_join(arena, folder, MANIFEST_NAME), manifest));
	TRY(write_text(draft, path_join(arena, draft->root, draft->file->path),
	               draft->survey.recipe));
	if (draft->new_tree && !file_exists(config))
		TRY(write_text(draft, config, NEW_CONFIG));
	return try_recipe(draft, home);
}

static struct error *run(struct draft *draft, const char *source)
{
	struct arena *arena = draft->arena;
	const char *as = draft->request.as;
	struct workspace *workspace;

	TRY(find_tree(draft));
	TRY(open_for_survey(draft, &workspace));
	if (as && !recipe_file_of_id(arena, workspace->trees.v[0], as))
		return error_advise(error_usage("--as %s is not CAT/PKG-VER", as),
		                    "write it like app-misc/NAME-1.0");
	TRY(find_source(draft, workspace, source));
	TRY(survey_sources(arena, workspace, &draft->request, &draft->survey));
	if (!(draft->file = recipe_file_of_id(arena, workspace->trees.v[0], draft->survey.id)))
		return error_advise(error_new("%s cannot name a recipe", draft->survey.id),
		                    "give a name with --as CAT/PKG-VER");
	TRY(write_package(draft));

	if (draft->new_tree)
		log_note("made a recipe tree in %s", draft->root);
	log_note("wrote %s, and its " MANIFEST_NAME, draft->file->path);
	vec_each (note, &draft->survey.notes)
		log_warning("%s", *note);
	log_note("to build it: exbuild %s%s",
	         draft->new_tree || workspace->portable || workspace->config->portable == SWITCH_OFF
	                 ? ""
	                 : "--portable ",
	         draft->file->package);
	return NULL;
}

struct error *draft_recipe(struct arena *arena, const struct settings *settings, const char *source,
                           const char *as)
{
	autofolder const char *scratch = NULL;

	TRY(errand_folder(arena, settings, &scratch));

	struct draft draft = {
		.arena = arena,
		.settings = *settings,
		.scratch = scratch,
		.request = {.as = as, .scratch = path_join(arena, scratch, "survey")},
	};
	struct error *error = run(&draft, source);

	while (error && draft.made.n)
		(void)remove(draft.made.v[--draft.made.n]);
	return error;
}
