// SPDX-License-Identifier: GPL-2.0-or-later
// From a recipe's DOWNLOADS, its labels and its Manifest to files and their URLs.
#include "fetch/fetch.h"

#include "fetch/mirror.h"
#include "recipe/place.h"
#include "recipe/source_worker.h"
#include "shell/shell.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

struct lister {
	struct arena *arena;
	const struct workspace *workspace;
	const struct recipe *recipe;
	const struct choices *choices;
};

static void add_on_each(struct arena *arena, strv *urls, strv mirrors, const char *path)
{
	vec_each (mirror, &mirrors)
		strv_add_once(arena, urls, path_join(arena, *mirror, path));
}

// A tree's own mirrors, which bear its name, hold each file under its name in the distdir.
static void add_tree_mirrors(const struct lister *lister, struct download *download)
{
	struct arena *arena = lister->arena;

	vec_each (tree, &lister->workspace->trees)
		add_on_each(arena, &download->urls,
		            mirrors_named(arena, lister->workspace, (*tree)->name),
		            url_escape(arena, download->name));
}

static void add_listed(const struct lister *lister, struct download *download, const char *url)
{
	struct arena *arena = lister->arena;
	const char *rest = skip_prefix(url, "mirror://");

	if (!rest) {
		if (strstr(url, "://"))
			strv_add_once(arena, &download->urls, url);
		return;
	}

	const char *name = arena_strndup(arena, rest, strcspn(rest, "/"));
	strv mirrors = mirrors_of_url(arena, lister->workspace, name);

	add_on_each(arena, &download->urls, mirrors, rest + strlen(name));
	if (!mirrors.n)
		download->hint = error_keep(
			arena,
			error_advise(error_new("no mirror is named '%s'", name),
		                     "add the line '%s URL' to %s/metadata/mirrors.conf, or give "
		                     "--mirror %s=URL; URL must lead to the file as URL%s",
		                     name, lister->recipe->file->tree->root, name,
		                     rest + strlen(name)));
}

static unsigned label_of(const struct lister *lister, const struct node *leaf)
{
	if (leaf->labels)
		return leaf->labels;
	if (lister->choices->restrictions & RESTRICT_FETCH)
		return LABEL_MANUAL;
	return lister->choices->restrictions & RESTRICT_MIRROR ? LABEL_LISTED_ONLY
	                                                       : LABEL_LISTED_FIRST;
}

// ${FILES} is a path of the sandbox, and downloads are made outside it.
const char *download_url(struct arena *arena, const struct workspace *workspace,
                         const struct recipe_file *file, const struct node *leaf)
{
	const char *files = path_join(arena, file->folder, "files");
	const char *shown = shell_tree_path(arena, workspace, file->tree, files);
	const char *name = skip_prefix(str_replace(arena, leaf->token, shown, ABSENT_FILES),
	                               "file://" ABSENT_FILES "/");

	if (!name)
		return leaf->token;
	return arena_printf(arena, "file://%s/%s",
	                    url_escape(arena, path_join(arena, file->tree->root, files)), name);
}

static void add_sources(const struct lister *lister, const struct node *leaf,
                        struct download *download)
{
	unsigned label = label_of(lister, leaf);
	const char *url =
		download_url(lister->arena, lister->workspace, lister->recipe->file, leaf);

	vec_push(lister->arena, &download->listed, address_new(lister->arena, url));
	download->manual &= label == LABEL_MANUAL;
	if (label & (LABEL_MIRRORS_FIRST | LABEL_MIRRORS_ONLY))
		add_tree_mirrors(lister, download);
	if (label & (LABEL_MIRRORS_FIRST | LABEL_LISTED_FIRST | LABEL_LISTED_ONLY))
		add_listed(lister, download, url);
	if (label & LABEL_LISTED_FIRST)
		add_tree_mirrors(lister, download);
}

static struct error *blame(const struct lister *lister, const struct node *leaf,
                           struct error *error)
{
	const char *variable = lister->recipe->early ? "SRC_URI" : "DOWNLOADS";

	return error ? error_locate(error,
	                            recipe_place(lister->arena, lister->recipe, variable, leaf))
	             : NULL;
}

static struct download *find_or_add(const struct lister *lister, downloads *list, struct map *index,
                                    const char *name)
{
	struct arena *arena = lister->arena;
	size_t *position = map_get(index, name);

	if (position)
		return &list->v[*position];

	struct download download = {.name = name, .manual = true};

	add_on_each(arena, &download.urls,
	            mirrors_of_caller(arena, lister->workspace->settings, MIRROR_LOCAL),
	            url_escape(arena, name));
	position = arena_new(arena, size_t);
	*position = list->n;
	map_put(arena, index, name, position);
	vec_push(arena, list, download);
	return &list->v[*position];
}

static struct error *list_leaves(const struct lister *lister, const nodes *found, downloads *list)
{
	struct map index = {0};

	*list = (downloads){0};
	TRY(mirrors_check(lister->workspace->settings));
	vec_each (node, found) {
		const struct node *leaf = *node;

		if (leaf->kind != NODE_LEAF)
			continue;
		TRY(blame(lister, leaf, download_name_check(leaf->name)));
		add_sources(lister, leaf, find_or_add(lister, list, &index, leaf->name));
	}
	return NULL;
}

struct error *manifest_load(struct arena *arena, const struct recipe_file *file,
                            struct manifest *manifest, bool *found)
{
	const char *path = path_join(arena, file->folder, MANIFEST_NAME), *text;

	*manifest = (struct manifest){0};
	TRY(file_read_text(arena, file->tree->root, path, &text));
	*found = text != NULL;
	return text ? manifest_parse(arena, text, path_join(arena, file->tree->root, path),
	                             manifest)
	            : NULL;
}

void download_expect(struct download *download, const struct digest *digest)
{
	download->size = digest->size;
	download->sha256 = *digest->sha256 ? digest->sha256 : NULL;
	download->sha512 = *digest->sha512 ? digest->sha512 : NULL;
}

static struct error *apply_manifest(struct arena *arena, const struct recipe_file *file,
                                    downloads *list)
{
	struct place place = {
		arena_printf(arena, "%s/%s/" MANIFEST_NAME, file->tree->root, file->folder), 0};
	struct manifest manifest;
	bool found;

	TRY(manifest_load(arena, file, &manifest, &found));
	vec_each (download, list) {
		const struct digest *digest = manifest_find(&manifest, download->name);

		if (digest)
			download_expect(download, digest);
		else if (found)
			download->refusal = error_keep(
				arena,
				error_advise(error_at(place, "%s is not listed", download->name),
			                     "run exbuild --manifest %s", file->id));
	}
	return NULL;
}

struct error *downloads_expect_manifest(const struct recipe_file *file, const downloads *list)
{
	autoarena struct arena scratch = {0};

	if (list->n && list->v[0].copy && list->v[0].copy->unclean)
		return error_advise(
			error_new("a release takes only a clean checkout, and %s is none: %s",
		                  list->v[0].copy->folder, list->v[0].copy->unclean),
			"commit what belongs to the sources, and have git ignore the rest");
	vec_each (download, list)
		if (!download->sha256 && !download->sha512)
			return error_advise(
				error_at((struct place){path_join(&scratch, file->tree->root,
			                                          file->path),
			                                0},
			                 "a release takes no download that a Manifest does not "
			                 "vouch for, and %s has no checksum",
			                 download->name),
				"run exbuild --repo %s --manifest %s",
				shell_quote(&scratch, file->tree->root), file->id);
	return NULL;
}

const char *download_replaced(struct arena *arena, const struct recipe *recipe,
                              const struct choices *choices)
{
	nodes active = expression_active_leaves(arena, recipe->downloads, choices_enabled, choices);

	// There it stands in for the repository.
	vec_each (exlib, &recipe->exlibs)
		if (streq(exlib->name, "scm-git"))
			return NULL;
	return active.n ? active.v[0]->name : NULL;
}

struct error *downloads_list(struct arena *arena, const struct workspace *workspace,
                             const struct recipe *recipe, const struct choices *choices,
                             downloads *list)
{
	struct lister lister = {arena, workspace, recipe, choices};
	nodes active = expression_active_leaves(arena, recipe->downloads, choices_enabled, choices);

	const struct working_copy *copy = working_copy_of(workspace->settings, recipe->file);

	TRY(list_leaves(&lister, &active, list));
	if (list->n)
		TRY(apply_manifest(arena, recipe->file, list));
	if (!copy)
		return NULL;
	if (!list->n || !download_replaced(arena, recipe, choices)) {
		vec_push(arena, list, (struct download){0});
		memmove(list->v + 1, list->v, (list->n - 1) * sizeof(*list->v));
	}
	list->v[0] = (struct download){.name = WORKING_COPY_NAME,
	                               .copy = copy,
	                               .sha256 = copy->sha256,
	                               .size = copy->size};
	return NULL;
}

struct error *downloads_list_all(struct arena *arena, const struct workspace *workspace,
                                 const struct recipe *recipe, const struct choices *choices,
                                 downloads *list)
{
	struct lister lister = {arena, workspace, recipe, choices};
	nodes all = expression_nodes(arena, recipe->downloads);

	return list_leaves(&lister, &all, list);
}
