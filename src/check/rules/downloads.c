// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about downloads: their names, their mirrors, and the Manifest.
#include "check/locate.h"

#include "fetch/manifest.h"
#include "fetch/mirror.h"
#include "util/address.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

enum {
	BAD_NAME,
	UNFETCHABLE,
	UNVERSIONED,
	UNNAMED,
	MIRROR,
	BAD_MANIFEST,
	STALE_MANIFEST
};

static const struct rule rules[] = {
	[BAD_NAME] = {"bad-download", SEVERITY_ERROR, "A download has no usable file name",
                      "The last part of the URL, or the name after `->`, must be a plain file "
                      "name. Add `-> name-1.0.tar.gz`."},
	[UNFETCHABLE] = {"unfetchable-download", SEVERITY_WARNING, "An address cannot be fetched",
                         "Its protocol is missing or is not `http`, `https`, `ftp`, `ftps`, `file` "
                         "or `mirror`, its host is malformed, it holds a variable that was not "
                         "expanded, or it is the web page about a file on GitHub or GitLab. Only "
                         "the text is judged, "
                         "and no server is asked. A plain file name, and an address that a label "
                         "or `RESTRICT=fetch` keeps from being tried, are not looked at."},
	[UNVERSIONED] = {"unversioned-download", SEVERITY_WARNING,
                         "A download's name has no version",
                         "A Manifest has one entry for a name, so it cannot record two versions of "
                         "the file. And if the address stays the same, the next version is built "
                         "from this one's file. Add `-> ${PNV}.tar.gz`. Icons, which serve "
                         "every version, are not looked at."},
	[UNNAMED] = {"unnamed-download", SEVERITY_WARNING, "A download's name is only a version",
                     "exbuild tells downloads apart by their addresses, but Paludis and mirrors go "
                     "by the name. So does exbuild for a file that you put in the distdir, and "
                     "`v1.0.tar.gz` may be anyone's. "
                     "Add `-> ${PNV}.tar.gz`."},
	[MIRROR] = {"unknown-mirror", SEVERITY_WARNING,
                    "mirror:// names a mirror that nothing defines",
                    "Define it in `metadata/mirrors.conf`, or with `--mirror`, or correct the "
                    "name. The rule is off while a master is missing.",
                    .needs_masters = true},
	[BAD_MANIFEST] = {"bad-manifest", SEVERITY_ERROR, "A Manifest does not parse",
                          "Nothing of the package can be downloaded until it does. Mend the line, "
                          "or remove the file and run `exbuild --manifest`."},
	[STALE_MANIFEST] = {"stale-manifest", SEVERITY_WARNING,
                            "A Manifest and the downloads disagree",
                            "It lacks a file that a version downloads, or lists one that none "
                            "does. Run `exbuild --manifest`. Only `--release` and `--publish` "
                            "require a package to have a Manifest."},
};

static nodes downloads_of(struct check *check, const struct recipe *recipe)
{
	nodes all = expression_nodes(check->arena, recipe->downloads), leaves = {0};
	vec_each (node, &all)
		if ((*node)->kind == NODE_LEAF)
			vec_push(check->arena, &leaves, *node);
	return leaves;
}

static const char *without_endings(struct arena *arena, const char *name)
{
	char *stem = arena_strdup(arena, name);
	for (char *dot;
	     (dot = strrchr(stem, '.')) &&
	     has_word("tar gz bz2 xz zst lz lz4 lzma Z tgz tbz tbz2 txz zip 7z", dot + 1);)
		*dot = '\0';
	return stem;
}

static bool is_icon(const char *name)
{
	const char *dot = strrchr(name, '.');
	return dot && has_word("png svg xpm ico", dot + 1);
}

static void check_name(struct check *check, const struct recipe *recipe, const struct node *node)
{
	autoerror struct error *error = download_name_check(node->name);
	if (error) {
		check_report_error(check, &rules[BAD_NAME],
		                   locate_node(check, recipe, "DOWNLOADS", node), error);
		return;
	}
	const char *stem = without_endings(check->arena, node->name);
	const char *version = version_without_revision(check->arena, recipe->file->version);
	// The digits of x264 are no version.
	const char *rest = str_replace(check->arena, stem, recipe->file->name, "");
	if (!strpbrk(rest, DIGITS) && !strstr(node->name, version) && !is_icon(node->name))
		check_report(check, &rules[UNVERSIONED],
		             locate_node(check, recipe, "DOWNLOADS", node),
		             "the name '%s' has no version; rename it with ->", node->name);
	else if (streq(stem + (*stem == 'v'), version))
		check_report(check, &rules[UNNAMED], locate_node(check, recipe, "DOWNLOADS", node),
		             "the name '%s' does not say whose it is; rename it with ->",
		             node->name);
}

static void check_mirror(struct check *check, const struct recipe *recipe, const struct node *node)
{
	const char *rest = skip_prefix(node->token, "mirror://");
	if (!rest || check_lacks_masters(check))
		return;
	const char *name = arena_strndup(check->arena, rest, strcspn(rest, "/"));
	if (!mirrors_of_url(check->arena, check->workspace, name).n)
		check_report(check, &rules[MIRROR], locate_node(check, recipe, "DOWNLOADS", node),
		             "no mirror is named '%s'; %s", name,
		             check_suggest(check, name, &check->workspace->mirrors,
		                           "define it in metadata/mirrors.conf"));
}

// [USER@]HOST[:PORT]
static bool is_server(const char *text)
{
	const char *host = strrchr(text, '@') ? strrchr(text, '@') + 1 : text;
	const char *end = host;
	if (*host == '[' && strchr(host, ']'))
		end = strchr(host, ']') + 1;
	else
		while ((unsigned char)*end >= 0x80 || strspn(end, LETTERS DIGITS "-._%"))
			end++;
	if (end == host || *host == '.' || strstr(host, ".."))
		return false;
	return !*end || (*end == ':' && (!end[1] || made_of(end + 1, DIGITS)));
}

static bool is_forge_page(struct arena *arena, const char *rest)
{
	strv parts = strv_split(arena, rest, '/');
	if (parts.n > 3 && streq(parts.v[0], "github.com"))
		return (has_word("blob tree", parts.v[3]) && !strstr(rest, "raw=")) ||
		       (parts.n == 6 && streq(parts.v[3], "releases") && streq(parts.v[4], "tag"));
	return strstr(rest, "/-/blob/") || strstr(rest, "/-/tree/");
}

// What is wrong with an address and how to mend it, or NULL.
static const char *address_fault(struct arena *arena, const char *url)
{
	size_t length = strspn(url, LETTERS DIGITS "+-.");
	const char *scheme = lower_case(arena, arena_strndup(arena, url, length));
	const char *rest = skip_prefix(url + length, "://");

	if (strstr(url, "${"))
		return "holds a variable that was not expanded; put it in double quotes";
	if (!strchr(url, '/') || (streq(scheme, "file") && url[length] == ':'))
		return NULL;
	if (!rest)
		return "does not start with a protocol; write it as https://host/path";
	if (!has_word("http https ftp ftps mirror", scheme))
		return "has a protocol that is not fetched; use https, http, ftp, ftps or file, or "
		       "for a git repository scm-git.exlib";
	if (streq(scheme, "mirror"))
		return strchr(rest, '/') ? NULL : "has no path; write it as mirror://name/path";
	if (!is_server(arena_strndup(arena, rest, strcspn(rest, "/?#"))))
		return "has no valid host; write it as https://host/path";
	if (is_forge_page(arena, rest))
		return "is a web page; give the address of the archive or the raw file";
	return NULL;
}

static void check_address(struct check *check, const struct recipe *recipe, const struct node *node)
{
	if ((node->labels & (LABEL_MIRRORS_ONLY | LABEL_LOCAL_ONLY | LABEL_MANUAL)) ||
	    has_word(recipe_variable(recipe, "RESTRICT"), "fetch"))
		return;
	const char *fault = address_fault(check->arena, node->token);
	if (fault)
		check_report(check, &rules[UNFETCHABLE],
		             locate_node(check, recipe, "DOWNLOADS", node), "'%s' %s",
		             text_without_secrets(check->arena, node->token), fault);
}

static void check_downloads(struct check *check, const struct recipe *recipe)
{
	nodes leaves = downloads_of(check, recipe);
	vec_each (node, &leaves) {
		check_name(check, recipe, *node);
		check_mirror(check, recipe, *node);
		check_address(check, recipe, *node);
	}
}

static void compare_manifest(struct check *check, const struct package_folder *package,
                             struct source *source, const struct manifest *manifest)
{
	struct map wanted = {0};
	bool all_known = true;
	vec_each (recipe, &package->loaded) {
		all_known &= !(*recipe)->error;
		nodes leaves = (*recipe)->error ? (nodes){0} : downloads_of(check, *recipe);
		vec_each (node, &leaves) {
			map_put(check->arena, &wanted, (*node)->name, *node);
			if (!manifest_find(manifest, (*node)->name))
				check_report(check, &rules[STALE_MANIFEST],
				             (struct spot){source, WHOLE_FILE},
				             "'%s' is downloaded, but not listed; run exbuild "
				             "--manifest %s",
				             (*node)->name, (*recipe)->file->id);
		}
	}
	map_each (entry, &manifest->entries)
		if (all_known && !map_has(&wanted, entry->key))
			check_report(check, &rules[STALE_MANIFEST],
			             (struct spot){source,
			                           find_token(source->text, 0, source->size,
			                                      entry->key, LETTERS DIGITS "-+_.")},
			             "no version downloads '%s'; remove the line", entry->key);
}

static struct error *check_manifest(struct check *check, struct package_folder *package)
{
	const char *path = path_join(check->arena, package->folder, MANIFEST_NAME);
	if (!file_exists(path_join(check->arena, check->tree->root, path)))
		return NULL;
	struct source *source = check_source(check, check->tree->root, path);
	struct manifest manifest = {0};
	autoerror struct error *error =
		source->unreadable ? error_copy(source->unreadable)
				   : manifest_parse(check->arena, source->text, path, &manifest);
	if (error)
		check_report_error(
			check, &rules[BAD_MANIFEST],
			(struct spot){source, source_offset(source, error_place(error).line)},
			error);
	else
		compare_manifest(check, package, source, &manifest);
	return NULL;
}

const struct rule_family family_downloads = {"Downloads", rules, ARRAY_SIZE(rules),
                                             .check_recipe = check_downloads,
                                             .check_package = check_manifest};
