// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/shortcut.h"

#include "syntax/script.h"
#include "util/buf.h"
#include "util/str.h"

// What stands for the substitution that starts here, or NULL.
static const char *shortcut(struct arena *arena, const char *text, const char *exlib)
{
	const char *name = skip_prefix(text, "$(exparam ");
	int length = name ? (int)strspn(name, LETTERS DIGITS "_") : 0;

	if (starts_with(text, "$(exhost --target)"))
		return "${EXBUILD_TARGET}";
	if (starts_with(text, "$(exhost --build)"))
		return "${CHOST}";
	if (!*exlib || !length || name[length] != ')')
		return NULL;
	// What the table lacks is left to the helper, errors included.
	return arena_printf(arena, "${__ex_ready[%s@%.*s]-$(exparam %.*s)}", exlib, length, name,
	                    length, name);
}

const char *shortcut_substitutions(struct arena *arena, const char *text, const char *exlib)
{
	autobuf struct buf result = {0};
	struct script script;
	const char *done = text;

	// The new text is sourced under another name, which some files would notice.
	if ((!strstr(text, "$(exparam ") && !strstr(text, "$(exhost --")) ||
	    strstr(text, "BASH_SOURCE"))
		return text;

	autoerror struct error *error = script_scan(arena, text, &script);

	if (error)
		return text;
	vec_each (command, &script.commands) {
		if (!(*command)->substituted || (*command)->offset < strlen("$("))
			continue;

		const char *start = text + (*command)->offset - strlen("$(");
		const char *instead = start < done ? NULL : shortcut(arena, start, exlib);

		if (!instead)
			continue;
		buf_add(&result, done, (size_t)(start - done));
		buf_puts(&result, instead);
		done = strchr(start, ')') + 1;
	}
	buf_puts(&result, done);
	return buf_copy(arena, &result);
}
