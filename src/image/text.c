// SPDX-License-Identifier: GPL-2.0-or-later
// Relocating text: the first line of a script, and the files that tell builds where a library is.
#include "image/scan.h"
#include "syntax/prefix.h"
#include "util/buf.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

enum {
	MAX_SETTINGS_SIZE = 4 << 20
};

static void replace_start(struct scanner *scanner, struct image_file *file, size_t removed,
                          const char *text)
{
	struct splice *splice = arena_new(scanner->arena, struct splice);

	*splice = (struct splice){0, removed, arena_strdup(scanner->arena, text), strlen(text)};
	file->splice = splice;
}

// The line for an interpreter that the recipe placed in the prefix, but that is the host's.
static const char *search_on_path(struct arena *arena, const char *name, const char *argument)
{
	if (streq(name, "env"))
		return arena_printf(arena, "#!/usr/bin/env %s", argument);
	if (!*argument)
		return arena_printf(arena, "#!/usr/bin/env %s", name);
	return arena_printf(arena, "#!/usr/bin/env -S %s %s", name, argument);
}

void relocate_shebang(struct scanner *scanner, struct image_file *file, const char *head)
{
	autoarena struct arena scratch = {0};
	const struct image *image = scanner->image;
	struct shebang written;
	size_t length = shebang_parse(&scratch, head, &written);
	const char *program = prefix_unstage(path_clean(&scratch, written.interpreter));
	const char *argument = written.argument;
	const char *flat = prefix_flatten(program, image->triplet);
	bool is_private = prefix_private(program, image->triplet);

	if (scanner->input->plain || program[0] != '/' ||
	    (!head[length] && length < file->stored_size))
		return;
	// /bin/sh and /usr/bin/env mean the host's, even in the package that ships its own.
	if (!is_private &&
	    (!starts_with(program, "/usr/") || streq(flat, "bin/env") || !image_find(image, flat)))
		return;
	if (!image_holds(image, flat) && !image_dependency_with(image, flat)) {
		replace_start(scanner, file, length,
		              search_on_path(&scratch, path_base(flat), argument));
		return;
	}

	struct shebang *shebang = arena_new(scanner->arena, struct shebang);

	shebang->interpreter = arena_strdup(scanner->arena, flat);
	shebang->argument = arena_strdup(scanner->arena, argument);
	file->shebang = shebang;
	replace_start(scanner, file, length, shebang_line(&scratch, EXPREFIX, shebang));
}

// Appends a path as it should stand in a .pc, .la or cmake file.
static void mend_path(const struct image *image, const char *written, struct buf *out)
{
	autoarena struct arena scratch = {0};
	const char *path = prefix_unstage(written);
	const char *flat = prefix_flatten(path_clean(&scratch, path), image->triplet);
	bool ours = prefix_private(path_clean(&scratch, path), image->triplet) ||
	            (strstr(path, "/usr") && (!*flat || image_holds(image, flat)));

	if (ours)
		buf_printf(out, EXPREFIX "%s%s%s", *flat ? "/" : "", flat,
		           ends_with(path, "/") ? "/" : "");
	else if (prefix_is_build_path(path) && out->size >= 2 && out->data[out->size - 2] == '-')
		buf_resize(out, out->size - 2); // a search flag for a folder that is gone
	else
		buf_puts(out, written);
}

struct error *relocate_build_settings(struct scanner *scanner, struct image_file *file, int fd)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf stored = {0}, mended = {0};

	if (scanner->input->plain || file->stored_size > MAX_SETTINGS_SIZE ||
	    !(ends_with(file->path, ".pc") || ends_with(file->path, ".la") ||
	      ends_with(file->path, ".cmake")))
		return NULL;
	TRY(read_all(fd, &stored, file->origin));

	const char *text = buf_text(&stored);

	if (strlen(text) != stored.size)
		return NULL;
	for (const char *at = text; *at;) {
		const char *end = at + 1;

		if (*at == '/' && starts_path(text, at)) {
			while (is_path_character(*end))
				end++;
			mend_path(scanner->image, arena_strndup(&scratch, at, end - at), &mended);
		} else {
			buf_putc(&mended, *at);
		}
		at = end;
	}
	if (!streq(text, buf_text(&mended)))
		replace_start(scanner, file, stored.size, buf_text(&mended));
	return NULL;
}
