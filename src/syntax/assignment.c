// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/assignment.h"

#include "util/str.h"
#include "util/text.h"

static bool in_comment(const char *text, const char *position)
{
	while (position > text && position[-1] != '\n')
		position--;
	return position[strspn(position, " \t")] == '#';
}

static const char *find_assignment(const char *text, const char *variable)
{
	for (const char *at = text; *variable && (at = strstr(at, variable)); at++) {
		const char *after = at + strlen(variable);

		if ((at == text || strchr(WHITE_SPACE ";(", at[-1])) && !in_comment(text, at) &&
		    (*after == '=' || starts_with(after, "+=")))
			return at;
	}
	return NULL;
}

static const char *find_token(const char *text, const char *token)
{
	for (const char *at = text + 1; *token && (at = strstr(at, token)); at++)
		if (strchr(WHITE_SPACE "\"'=", at[-1]) &&
		    strchr(WHITE_SPACE "\"'", at[strlen(token)]))
			return at;
	return NULL;
}

unsigned assignment_line(const char *text, const char *variable, const char *token)
{
	const char *assignment = find_assignment(text, variable);
	const char *found = assignment && token ? find_token(assignment, token) : NULL;

	return assignment ? text_line_at(text, (size_t)((found ? found : assignment) - text)) : 0;
}
