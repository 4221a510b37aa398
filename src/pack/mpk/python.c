// SPDX-License-Identifier: GPL-2.0-or-later
// The objects that a package's Python modules export, read from their text: nothing is run.
#include "image/content.h"
#include "pack/listing.h"
#include "pack/mpk/mpk.h"
#include "util/str.h"

#define IDENTIFIER LETTERS DIGITS "_"

enum {
	MAX_SOURCE_SIZE = 16 << 20
};

static const char *skip_string(const char *at)
{
	size_t quotes = at[1] == at[0] && at[2] == at[0] ? 3 : 1;
	const char *opening = at;

	for (at += quotes; *at && (quotes == 3 || *at != '\n'); at++) {
		if (strncmp(at, opening, quotes) == 0)
			return at + quotes;
		at += at[0] == '\\' && at[1];
	}
	return at;
}

// The start of the next statement's line: strings, brackets and backslashes carry one on.
static const char *next_line(const char *at)
{
	size_t depth = 0;

	while (*at && (*at != '\n' || depth)) {
		if (*at == '#') {
			at += strcspn(at, "\n");
		} else if (*at == '"' || *at == '\'') {
			at = skip_string(at);
		} else {
			depth += strchr("([{", *at) != NULL;
			depth -= depth && strchr(")]}", *at);
			at += at[0] == '\\' && at[1] ? 2 : 1;
		}
	}
	return at + (*at != '\0');
}

// The public name that follows a keyword, or NULL.
static const char *name_after(struct arena *arena, const char *statement, const char *keyword)
{
	const char *name = skip_prefix(statement, keyword);

	if (!name)
		return NULL;
	name += strspn(name, " \t");
	return strspn(name, LETTERS) ? arena_strndup(arena, name, strspn(name, IDENTIFIER)) : NULL;
}

strv python_definitions(struct arena *arena, const char *source)
{
	const char *class = NULL; // the one whose body this is
	size_t body_indent = 0;
	strv names = {0};

	for (const char *line = source; *line; line = next_line(line)) {
		size_t indent = strspn(line, " \t");
		const char *statement = line + indent;

		if (!*statement || strchr("#\r\n", *statement))
			continue;

		const char *function = name_after(
			arena, statement, starts_with(statement, "async") ? "async def " : "def ");

		if (!indent) {
			class = name_after(arena, statement, "class ");
			body_indent = 0;
			if (class || function)
				vec_push(arena, &names, class ? class : function);
			continue;
		}
		if (!body_indent)
			body_indent = indent;
		if (class && function && indent == body_indent)
			vec_push(arena, &names, arena_printf(arena, "%s.%s", class, function));
	}
	return names;
}

// "a.b" for a/b.py, a/b/__init__.py or a/b.cpython-311-x86_64-linux-gnu.so. NULL for any other
// file.
static const char *module_name(struct arena *arena, const char *path)
{
	if (!path || !(ends_with(path, ".py") || ends_with(path, ".so")))
		return NULL;

	size_t length = strspn(path, IDENTIFIER "/");
	char *name = arena_strndup(arena, path, length);

	if (!length || path[length] != '.' || strchr(path + length, '/'))
		return NULL;
	if (ends_with(name, "/__init__"))
		name[length - strlen("/__init__")] = '\0';
	return str_replace(arena, name, "/", ".");
}

struct error *mpk_python_objects(struct packing *packing, const char *version,
                                 struct interfaces *interfaces)
{
	struct arena *arena = packing->arena;

	vec_each (file, &packing->image->files) {
		const char *module = module_name(arena, python_site_path(file->path));
		autoarena struct arena scratch = {0};
		autobuf struct buf source = {0};

		if (!module || strstr(module, "._"))
			continue;

		struct map *objects = interfaces_group(
			arena, interfaces, arena_strndup(arena, module, strcspn(module, ".")));

		if (file->target || file->binary || file->size > MAX_SOURCE_SIZE)
			continue;
		TRY(content_load(packing->image, file, &source));

		strv names = python_definitions(&scratch, buf_text(&source));

		vec_each (name, &names)
			map_put(arena, objects, arena_printf(arena, "%s.%s", module, *name),
			        version);
	}
	return NULL;
}
