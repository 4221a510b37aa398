// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/python.h"

#include "util/str.h"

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

const char *python_next_line(const char *at)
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
	return strspn(name, LETTERS) ? arena_strndup(arena, name, strspn(name, PYTHON_IDENTIFIER))
	                             : NULL;
}

strv python_definitions(struct arena *arena, const char *source)
{
	const char *class = NULL; // the one whose body this is
	size_t body_indent = 0;
	strv names = {0};

	for (const char *line = source; *line; line = python_next_line(line)) {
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

bool python_is_docstring(const char *line)
{
	line += strspn(line, " \t");
	line += strspn(line, "rRuU") == 1;
	if (*line != '"' && *line != '\'')
		return false;
	line = skip_string(line);
	return strchr("#\r\n", line[strspn(line, " \t")]);
}

const char *python_body(const char *source)
{
	const char *line = source;

	while (*line && (strchr("#\r\n", line[strspn(line, " \t\f")]) ||
	                 python_is_docstring(line) || starts_with(line, "from __future__")))
		line = python_next_line(line);
	return line;
}
