// SPDX-License-Identifier: GPL-2.0-or-later
#include "image/references.h"

#include "syntax/prefix.h"
#include "util/path.h"
#include "util/str.h"

enum {
	MAX_PATH_LENGTH = 1024,
	MAX_PATHS = 256,
};

void references_free(struct references *references)
{
	arena_free(&references->arena);
}

static char *path_at(struct arena *arena, const char *at)
{
	size_t length = 0;

	while (length < MAX_PATH_LENGTH && is_path_character(at[length]))
		length++;
	// A full stop ends the sentence, not the name.
	while (length > 1 && strchr("./", at[length - 1]))
		length--;
	return arena_strndup(arena, at, length);
}

static bool may_be_standard(const char *at)
{
	static const char *const tops[] = {"/usr/", "/etc/",  "/var/", "/opt/",
	                                   "/bin/", "/sbin/", "/lib/"};

	for (size_t i = 0; i < ARRAY_SIZE(tops); i++)
		if (at[1] == tops[i][1] && starts_with(at, tops[i]))
			return true;
	return false;
}

static void keep_first(struct references *references, const char **first, const char *text)
{
	if (!*first)
		*first = arena_strdup(&references->arena, text);
}

static void keep(struct references *references, strv *list, const char *text)
{
	if (list->n < MAX_PATHS && !strv_has(list, text))
		vec_push(&references->arena, list, arena_strdup(&references->arena, text));
}

// A program prints some build paths, and never opens them: the names of its sources, from __FILE__,
// and the flags that it was compiled with.
static bool is_only_printed(const struct image_file *file, const char *text, const char *at,
                            const char *path)
{
	const char *dot = strrchr(path_base(path), '.');

	if (at - text >= 4 && strncmp(at - 4, "map=", 4) == 0)
		return true;
	if (!file->binary)
		return false;
	return (dot && (has_word(".c .cc .cpp .cxx .h .hh .hpp .hxx .inl .ipp .tcc .inc .def .go "
	                         ".s .S .y .l .f .f90",
	                         dot) ||
	                starts_with(dot, ".rs"))) ||
	       (at - text >= 2 && at[-2] == '-');
}

static void add_standard_path(struct references *references, const char *path)
{
	const struct image *image = references->scanner->image;
	const char *flat = prefix_flatten(path, image->triplet);
	bool is_private = prefix_private(path, image->triplet);

	references->mendable |= is_private || scan_guides_builds(references->file);
	if (scan_is_shipped(references->scanner, path)) {
		// A wrapper may stand in front of the host's program of that name.
		bool wraps = streq(flat, references->file->path) && !is_private &&
		             scan_is_hosts_file(flat);

		if (!is_documentation(flat) && !wraps)
			keep(references, &references->standard, path);
	} else if (is_private && (scan_is_hosts_file(flat) || image_dependency_with(image, flat))) {
		keep_first(references, &references->sandbox_path, path);
	}
}

static void add_prefixed_path(struct references *references, const char *path)
{
	const struct image *image = references->scanner->image;
	const char *flat = prefix_flatten(path, image->triplet);

	if (strv_has(&references->prefixed, flat) || references->prefixed.n == MAX_PATHS)
		return;
	keep(references, &references->prefixed, flat);
	if (references->file->elf && (ends_with(flat, ".sock") || ends_with(flat, "socket")))
		keep_first(references, &references->socket, flat);
	if (!image_holds(image, flat) &&
	    (starts_with(flat, "bin/") || strchr(path_base(flat), '.')) &&
	    scan_is_build_only(image, flat))
		keep_first(references, &references->build_only, flat);
}

void references_add_path(struct references *references, const char *text, const char *at,
                         bool unread)
{
	bool prefixed = at[1] == 'e' && starts_with(at, EXPREFIX);
	bool of_build = at[1] == 'e' && prefix_is_build_path(at);

	if (!(prefixed || of_build || may_be_standard(at)) || !starts_path(text, at))
		return;

	autoarena struct arena scratch = {0};
	const char *path = path_at(&scratch, at);

	unread = unread || is_documentation(references->file->path);
	if (of_build) {
		references->mendable |= !unread;
		keep_first(references,
		           unread || is_only_printed(references->file, text, at, path)
		                   ? &references->mention
		                   : &references->build_path,
		           path);
	} else if (!unread) {
		(prefixed ? add_prefixed_path : add_standard_path)(references, path);
	}
}

void references_add_tool(struct references *references, const char *text, const char *at)
{
	autoarena struct arena scratch = {0};
	const char *word = path_at(&scratch, at);

	if (!starts_path(text, at) || is_documentation(references->file->path) ||
	    !scan_sandbox_tool(references->scanner->image, word))
		return;
	references->mendable = true;
	// A command starts with its program. Further on, the name tells how the file was built.
	if (!references->file->binary || at == text || !at[-1])
		keep_first(references, &references->tool, word);
}

// A file that also names the path through the prefix looks in both places.
static const char *first_unmatched(const struct references *references)
{
	vec_each (path, &references->standard)
		if (!strv_has(&references->prefixed,
		              prefix_flatten(*path, references->scanner->image->triplet)))
			return *path;
	return NULL;
}

void references_report(const struct references *references)
{
	struct scanner *scanner = references->scanner;
	struct image_file *file = references->file;
	const char *standard = first_unmatched(references);
	autoarena struct arena scratch = {0};

	if (references->build_path)
		scanner_find(
			scanner, file, "build-path",
			"have the build record the installed path, or edit it out in src_install",
			"will not relocate: it holds the build folder %s", references->build_path);
	else if (references->mention)
		file->build_mention = arena_strdup(scanner->arena, references->mention);
	if (standard)
		scanner_find(scanner, file, "standard-path",
		             arena_printf(&scratch,
		                          "give the build \"$(exprefix %s)\" in its place",
		                          standard),
		             "will not relocate: it holds the standard path %s", standard);
	if (references->sandbox_path)
		scanner_find(
			scanner, file, "sandbox-path",
			"give the build the host's path, or $(exprefix PATH) for a dependency's",
			"holds %s, which exists only in the sandbox", references->sandbox_path);
	if (references->tool)
		scanner_find(scanner, file, "sandbox-tool",
		             arena_printf(&scratch, "have the build record it as %s",
		                          scan_sandbox_tool(scanner->image, references->tool)),
		             "names the tool %s, which exists only in the sandbox",
		             references->tool);
	if (references->socket)
		scanner_find(scanner, file, "long-path",
		             "configure a path outside the prefix for it, such as below /tmp",
		             "names the socket %s in the prefix: with the prefix padded to 255 "
		             "bytes, that is "
		             "longer than a socket's path may be",
		             references->socket);
	if (references->build_only)
		scanner_find(scanner, file, "build-dependency", REMEDY_RUN_LABEL,
		             "names %s in the prefix, which only a build dependency has",
		             references->build_only);
}
