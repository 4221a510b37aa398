// SPDX-License-Identifier: GPL-2.0-or-later
// From what a trial showed to a finding.
#include "start/steps.h"

#include "system/tools.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <stdarg.h>
#include <string.h>

// How loaders and interpreters say that they lack something. Its name follows.
static const struct complaint {
	const char *text, *kind;
	enum lack lack;
	// For words that a program may also use of its empty input: what else the line has, or has
	// not.
	const char *with, *without;
} complaints[] = {
	{"error while loading shared libraries: ", "missing-library", LACK_LIBRARY},
	{"cannot open shared object file", "missing-library", LACK_LIBRARY},
	{"undefined symbol: ", "missing-symbol", LACK_LIBRARY},
	{"No module named ", "missing-module", LACK_PYTHON_MODULE},
	{"No package metadata was found for ", "missing-module", LACK_PYTHON_MODULE},
	{"DistributionNotFound: The ", "missing-module", LACK_PYTHON_MODULE},
	{"ImportError: ", "missing-module", LACK_PYTHON_MODULE},
	{"Can't locate ", "missing-module", LACK_PERL_MODULE, " in @INC"},
	{"can't find package ", "missing-module", LACK_PROGRAM},            // Tcl
	{"cannot load such file -- ", "missing-module", LACK_PROGRAM},      // Ruby
	{"no field package.preload[", "missing-module", LACK_PROGRAM},      // Lua
	{"Cannot find module ", "missing-module", LACK_PROGRAM},            // Node.js
	{"Cannot find package ", "missing-module", LACK_PROGRAM},           // Node.js
	{"Failed opening required ", "missing-module", LACK_PROGRAM},       // PHP
	{"there is no package called ", "missing-module", LACK_PROGRAM},    // R
	{"NoClassDefFoundError: ", "missing-module", LACK_PROGRAM},         // Java
	{"or load main class ", "missing-module", LACK_PROGRAM},            // Java
	{"Unable to access jarfile ", "missing-module", LACK_PROGRAM},      // Java
	{"can't open file ", "broken-program", LACK_PROGRAM, "': [Errno "}, // Python
	{"SyntaxError: ", "broken-program", LACK_PROGRAM, .without = "JSON"},
	{"TabError: ", "broken-program", LACK_PROGRAM},
	{"IndentationError: ", "broken-program", LACK_PROGRAM},
	{": Syntax error: ", "broken-program", LACK_PROGRAM, "/prefix/"},                   // dash
	{"syntax error near unexpected token", "broken-program", LACK_PROGRAM, "/prefix/"}, // bash
	{"compilation errors.", "broken-program", LACK_PROGRAM},                            // Perl
	{"bad interpreter", "broken-program", LACK_PROGRAM},
	{"Exec format error", "broken-program", LACK_PROGRAM},
};

void start_find(struct start *start, const struct image_file *file, const char *kind,
                const char *remedy, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	autofree char *text = xvasprintf(format, arguments);
	va_end(arguments);

	vec_each (other, start->findings)
		if (file && streq(other->kind, kind) && *other->file &&
		    streq(other->file + 1, file->stored_path))
			return;
	audit_add(start->arena, start->findings, kind, file ? file->stored_path : NULL, remedy,
	          "%s", utf8_mend(start->arena, text));
}

void start_find_lack(struct start *start, const struct image_file *file, const char *kind,
                     enum lack lack, const char *name, const char *hidden,
                     const char *what_happened)
{
	struct arena *arena = start->arena;
	const char *awaited = bare_awaits(&start->bare, lack, name),
		   *owner = hidden ? bare_owner(&start->bare, hidden) : NULL;
	const char *remedy = "install that with it, or add its package to DEPENDENCIES under run";

	if (awaited) {
		start_find(start, file, "untried",
		           "install that here, or try the package where it is",
		           "could not be tried without %s, which the host lacks: it %s", awaited,
		           what_happened);
		return;
	}
	if (image_dependency_with(start->output->image, path_join(arena, "bin", name)))
		remedy = "a build dependency has it: " REMEDY_RUN_LABEL;
	else if (hidden)
		remedy = arena_printf(arena,
		                      "the host's %s%s%s is no run-time dependency: add its "
		                      "package to DEPENDENCIES under run",
		                      hidden, owner ? ", from " : "",
		                      owner ? arena_printf(arena, "%s,", owner) : "");
	start_find(start, file, kind, remedy, "%s", what_happened);
}

// As a shell says it, or any program that has then failed.
static bool tells_of_command(struct arena *arena, const char *line, const char *name, bool failed)
{
	if (!strstr(line, name))
		return false;

	strv words = strv_words(arena, line);

	if (ends_with(line, arena_printf(arena, "%s: not found", name)) ||
	    ends_with(line, arena_printf(arena, "%s: command not found", name)))
		return true;
	for (size_t i = 0; failed && i < words.n; i++) {
		const char *base = path_base(words.v[i]), *at = strstr(base, name);

		if (at && !strpbrk(at + strlen(name), LETTERS DIGITS) &&
		    strcspn(base, LETTERS DIGITS) >= (size_t)(at - base))
			return true;
	}
	return false;
}

static const char *hidden_if_akin(const struct trial *trial, const char *name)
{
	return trial->hidden && *name && strcasestr(trial->hidden, name) ? trial->hidden : NULL;
}

static bool find_command(struct start *start, const struct image_file *file,
                         const struct trial *trial, const char *verb, const char *line)
{
	autoarena struct arena scratch = {0};

	if (!strcasestr(line, "not found") && !strstr(line, "No such file") &&
	    !strstr(line, "not installed"))
		return false;
	vec_each (name, &trial->commands) {
		if (!tells_of_command(&scratch, line, *name, trial->failed))
			continue;

		bool interpreter =
			file->shebang &&
			streq(path_base(shebang_command(&scratch, file->shebang).interpreter),
		              *name);

		start_find_lack(
			start, file, interpreter ? "missing-interpreter" : "missing-command",
			LACK_PROGRAM, *name, system_program(&scratch, start->bare.system, *name),
			arena_printf(&scratch, "%s: %.300s", verb, line));
		return true;
	}
	return false;
}

static bool find_load_failure(struct start *start, const struct image_file *file,
                              const struct trial *trial, const char *verb, const char *line)
{
	autoarena struct arena scratch = {0};

	for (const struct complaint *known = complaints;
	     known < complaints + ARRAY_SIZE(complaints); known++) {
		const char *name = strstr(line, known->text), *search_path = strstr(line, " (@INC");

		if (!name || (known->with && !strstr(line, known->with)) ||
		    (known->without && strstr(line, known->without)))
			continue;
		name += strlen(known->text);
		name += strcspn(name, LETTERS DIGITS "_");
		name = arena_strndup(&scratch, name, strspn(name, LETTERS DIGITS "_-+"));

		const char *text = arena_printf(&scratch, "%s: %.*s", verb,
		                                search_path ? (int)(search_path - line) : 300,
		                                str_trim(&scratch, line));

		// A library's finding says it better.
		map_each (library, &start->missing)
			if (strstr(line, library->key))
				return true;
		if (streq(known->kind, "broken-program"))
			start_find(start, file, known->kind,
			           "mend it, or name the interpreter that it was written for", "%s",
			           text);
		else
			start_find_lack(start, file, known->kind, known->lack, name,
			                hidden_if_akin(trial, name), text);
		return true;
	}
	return false;
}

bool start_find_complaint(struct start *start, const struct image_file *file,
                          const struct trial *trial, const char *verb)
{
	autoarena struct arena scratch = {0};
	size_t size = strlen(trial->errors), kept = 16 << 10;
	strv lines = text_lines(&scratch, trial->errors + (size > kept ? size - kept : 0));

	// One that goes on after a failure to load was only trying.
	vec_each (line, &lines)
		if (find_command(start, file, trial, verb, *line) ||
		    (trial->failed && find_load_failure(start, file, trial, verb, *line)))
			return true;
	return false;
}
