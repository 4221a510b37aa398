// SPDX-License-Identifier: GPL-2.0-or-later
// The one pass over a file's content: its hash, its uses of the prefix, and paths that will not
// move.
#include "image/content.h"
#include "image/scan.h"
#include "syntax/prefix.h"
#include "util/buf.h"
#include "util/path.h"
#include "util/str.h"

enum {
	// How much text around a slash is looked at: more than EXPREFIX and any likely path.
	BEHIND = 2,
	AHEAD = 1024,
};

struct pass {
	struct scanner *scanner;
	struct image_file *file;
	struct hasher hasher;
	struct buf window;
	size_t done; // of the window
	bool is_documentation;
	bool in_string; // no NUL or newline has come since an EXPREFIX
	const char *build_path, *mention, *standard_path; // the first of each
};

static void pass_free(struct pass *pass)
{
	hasher_free(&pass->hasher);
	buf_free(&pass->window);
}

// Folders that the host has too, so that naming one says nothing about this package.
static bool is_shared_folder(const char *flat)
{
	static const char *const folders[] = {
		"lib/debug", "lib/locale",      "lib/pkgconfig", "share/applications",
		"share/doc", "share/icons",     "share/info",    "share/locale",
		"share/man", "share/pkgconfig", "var/cache",     "var/lib",
		"var/log",   "var/spool",       "var/tmp",
	};

	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		if (streq(flat, folders[i]))
			return true;
	return !strchr(flat, '/');
}

static bool is_shipped(const struct image *image, const char *path)
{
	const char *flat = prefix_flatten(path, image->triplet);

	if (image_find(image, flat))
		return !streq(path, "/bin/sh") && !streq(path, "/usr/bin/env");
	if (prefix_private(path, image->triplet))
		return !*flat || image_first_below(image, flat);
	return !is_shared_folder(flat) && image_first_below(image, flat);
}

static char *path_at(struct arena *arena, const char *at)
{
	size_t length = 0;

	while (length < AHEAD && is_path_character(at[length]))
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

// A source file's name in a program comes from __FILE__, and is printed but not opened.
static void note_build_path(struct pass *pass, const char *at)
{
	static const char *const sources[] = {".c",  ".cc",  ".cpp", ".cxx", ".h",
	                                      ".hh", ".hpp", ".rs",  ".go"};
	autoarena struct arena scratch = {0};
	const char *path = path_at(&scratch, at);
	bool harmless = pass->is_documentation;

	for (size_t i = 0; pass->file->binary && i < ARRAY_SIZE(sources); i++)
		harmless = harmless || ends_with(path, sources[i]);
	if (!harmless)
		pass->build_path = arena_strdup(pass->scanner->arena, path);
	else if (!pass->mention)
		pass->mention = arena_strdup(pass->scanner->arena, path);
}

// Follows the string that an EXPREFIX is in, through text that ends where the window does.
static void follow_string(struct pass *pass, const char *at)
{
	const char *end = at + strcspn(at, "\n");

	pass->in_string = end == pass->window.data + pass->window.size;
	pass->file->prefix_in_lines |= *end == '\n';
}

// Returns how many bytes need no further look.
static size_t look_at(struct pass *pass, const char *at)
{
	struct arena *arena = pass->scanner->arena;

	if (at[1] == 'e' && starts_with(at, EXPREFIX)) {
		pass->file->prefix_uses++;
		if (!pass->in_string)
			follow_string(pass, at);
		return sizeof(EXPREFIX) - 1;
	}
	if (at[1] == 'e' && !pass->build_path && prefix_is_build_path(at) &&
	    starts_path(pass->window.data, at))
		note_build_path(pass, at);
	if (!pass->standard_path && !pass->is_documentation && may_be_standard(at) &&
	    starts_path(pass->window.data, at)) {
		autoarena struct arena scratch = {0};
		const char *path = path_at(&scratch, at);

		if (is_shipped(pass->scanner->image, path))
			pass->standard_path = arena_strdup(arena, path);
	}
	return 1;
}

// Looks at each slash of the window before `limit`.
static void search(struct pass *pass, size_t limit)
{
	const char *text = buf_text(&pass->window);

	while (pass->done < limit) {
		const char *slash = memchr(text + pass->done, '/', limit - pass->done);

		pass->done = slash ? slash - text + look_at(pass, slash) : limit;
	}
}

static struct error *take(void *context, const char *bytes, size_t size)
{
	struct pass *pass = context;
	struct image_file *file = pass->file;

	hasher_add(&pass->hasher, bytes, size);
	file->size += size;
	file->binary = file->binary || memchr(bytes, '\0', size);
	if (file->verbatim)
		return NULL;
	buf_add(&pass->window, bytes, size);
	if (pass->in_string)
		follow_string(pass, pass->window.data + pass->window.size - size);
	if (pass->window.size > AHEAD + BEHIND) {
		search(pass, pass->window.size - AHEAD);
		buf_consume(&pass->window, pass->done - BEHIND);
		pass->done = BEHIND;
	}
	return NULL;
}

struct error *scan_content(struct scanner *scanner, struct image_file *file, int fd)
{
	CLEANUP(pass_free) struct pass pass = {.scanner = scanner, .file = file};

	pass.is_documentation = starts_with(file->path, "share/doc/") ||
	                        starts_with(file->path, "share/man/") ||
	                        starts_with(file->path, "share/info/");
	hasher_start(&pass.hasher, HASH_SHA256);
	TRY(content_read_fd(scanner->image, file, fd, take, &pass));
	search(&pass, pass.window.size);
	file->prefix_in_lines |= pass.in_string;
	hasher_finish(&pass.hasher, file->hash.hex);

	// Python stores the length of each string, so padding would break the file.
	if (file->prefix_uses && (ends_with(file->path, ".pyc") || ends_with(file->path, ".pyo"))) {
		file->prefix_uses = 0;
		scanner_note(scanner, file,
		             "will not relocate: it is byte code that holds the prefix");
	}
	if (pass.build_path)
		scanner_note(scanner, file, "will not relocate: it holds the build folder %s",
		             pass.build_path);
	else if (pass.mention)
		scanner_note(scanner, file, "mentions the build's %s, which is likely harmless",
		             pass.mention);
	if (pass.standard_path)
		scanner_note(scanner, file, "will not relocate: it holds the standard path %s",
		             pass.standard_path);
	return NULL;
}
