// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/shebang.h"

#include "util/path.h"
#include "util/str.h"

size_t shebang_parse(struct arena *arena, const char *text, struct shebang *shebang)
{
	if (!starts_with(text, "#!"))
		return 0;

	size_t length = strcspn(text, "\n");
	const char *line = str_trim(arena, arena_strndup(arena, text + 2, length - 2));
	size_t split = strcspn(line, " \t");

	*shebang =
		(struct shebang){arena_strndup(arena, line, split), str_trim(arena, line + split)};
	return length;
}

const char *shebang_line(struct arena *arena, const char *prefix, const struct shebang *shebang)
{
	return arena_printf(arena, "#!%s/%s%s%s", prefix, shebang->interpreter,
	                    *shebang->argument ? " " : "", shebang->argument);
}

struct shebang shebang_command(struct arena *arena, const struct shebang *shebang)
{
	if (!streq(path_base(shebang->interpreter), "env"))
		return *shebang;
	for (const char *word = shebang->argument; *word; word += strspn(word, " \t")) {
		size_t length = strcspn(word, " \t");

		if (*word != '-' && !memchr(word, '=', length))
			return (struct shebang){arena_strndup(arena, word, length),
			                        str_trim(arena, word + length)};
		word += length;
	}
	return *shebang;
}
