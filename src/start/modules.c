// SPDX-License-Identifier: GPL-2.0-or-later
// Importing the package's top-level Python and Perl modules, and checking Python's own metadata.
#include "start/steps.h"

#include "image/modules.h"
#include "system/ask.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <string.h>

static const char metadata_script[] = {
#include "metadata.py.h"
	0};

static const struct budget for_import = {60, 50, 5000};

#define NAME_CHARACTERS LETTERS DIGITS "_"

// The prefix's own, or else the host's, which the bare system then gets. NULL if there is none.
static const char *find_interpreter(struct start *start, const char *name)
{
	const char *flat = path_join(start->arena, "bin", name), *path;

	if (start_prefix_has(start, flat))
		return path_join(start->arena, start->prefix, flat);
	// The host's cannot load another machine's code.
	vec_each (file, &start->output->image->files)
		if (start->cross && file->elf)
			return NULL;
	if ((path = system_tool(start->arena, start->bare.system, name)))
		bare_add_tool(&start->bare, path);
	return path;
}

// Takes a map of module names to their files.
static struct error *import_each(struct start *start, const char *interpreter,
                                 const char *const arguments[2], const struct map *modules)
{
	map_each (module, modules) {
		autoarena struct arena scratch = {0};
		const char *words[] = {interpreter, arguments[0], arguments[1], module->key};
		struct trial trial = {{words, ARRAY_SIZE(words)}, .budget = for_import};

		TRY(trial_run(&scratch, start, &trial));
		if (trial.failed &&
		    !start_find_complaint(start, module->value, &trial, "cannot be imported"))
			start_find(start, module->value, "missing-module",
			           "mend it, or leave it out if it is no module",
			           "cannot be imported: %s", trial_last_words(&scratch, &trial));
	}
	return NULL;
}

// The module that a file of a folder of Python's modules is or begins, or NULL.
static char *python_module(struct arena *arena, const char *path)
{
	const char *name = path_base(path);
	size_t length = (size_t)(name - path) + strspn(name, NAME_CHARACTERS);

	if (streq(name, "__init__.py"))
		length = name > path ? (size_t)(name - path) - 1 : 0;
	else if (name > path || path[length] != '.' ||
	         !(streq(path + length, ".py") || ends_with(name, ".so")))
		return NULL;

	char *module = arena_strndup(arena, path, length);

	if (!made_of(module, NAME_CHARACTERS "/") ||
	    has_word("test tests setup conftest __main__", module))
		return NULL;
	return str_replace(arena, module, "/", ".");
}

// A folder with no __init__.py is a namespace, and the packages in it are at the top too.
static struct map python_modules(struct arena *arena, const struct image *image, const char *folder)
{
	struct map modules = {0};

	vec_each (file, &image->files) {
		const char *path = path_inside(file->path, folder);
		const char *module = path && !file->verbatim ? python_module(arena, path) : NULL;
		// A library that only lies there is no extension.
		bool top = module &&
		           (!ends_with(path, ".so") || strchr(path, '.') != strrchr(path, '.') ||
		            !starts_with(path, "lib"));

		for (const char *slash = path; top && (slash = strchr(slash + 1, '/'));)
			top = !image_find(image, arena_printf(arena, "%s/%.*s/__init__.py", folder,
			                                      (int)(slash - path), path)) ||
			      streq(slash, "/__init__.py");
		if (top && !has_word("test tests docs examples",
		                     arena_strndup(arena, module, strcspn(module, "."))))
			map_put(arena, &modules, module, file);
	}
	return modules;
}

// The script prints a line for each fault: its kind, a name, and a sentence, with tabs between
// them.
static struct error *check_metadata(struct start *start, const char *python,
                                    const struct image_file *file)
{
	autoarena struct arena scratch = {0};
	const char *words[] = {
		python, "", path_join(&scratch, start->prefix, path_folder(&scratch, file->path)),
		start->output->name, start->output->version->text};
	struct trial trial = {{words, ARRAY_SIZE(words)}, metadata_script, for_import};

	TRY(trial_run(&scratch, start, &trial));

	strv lines = text_lines(&scratch, trial.output);

	vec_each (line, &lines) {
		strv fields = strv_split(&scratch, *line, '\t');

		if (fields.n != 3)
			continue;
		if (streq(fields.v[0], "missing"))
			start_find_lack(start, file, "python-metadata", LACK_PYTHON_MODULE,
			                fields.v[1], NULL, fields.v[2]);
		else
			start_find(start, file, "python-metadata", fields.v[1], "%s", fields.v[2]);
	}
	return NULL;
}

static struct error *import_python(struct start *start, const char *folder)
{
	static const char *const arguments[] = {
		"-Bsc", "import sys\ntry: __import__(sys.argv[1])\nexcept SystemExit: pass"};
	const struct image *image = start->output->image;
	const char *name = strchr(folder, '/') + 1;
	struct map modules = python_modules(start->arena, image, folder);

	name = arena_strndup(start->arena, name, strcspn(name, "/"));

	const char *python = find_interpreter(start, name);

	if (!python && modules.entries)
		start_find(start, NULL, "untried", "try them where that is",
		           "its modules were not imported: there is no %s for them here", name);
	if (!python)
		return NULL;
	TRY(import_each(start, python, arguments, &modules));
	vec_each (file, &image->files) {
		const char *path = path_inside(file->path, folder),
			   *slash = path ? strchr(path, '/') : NULL;

		if (slash && slash - path > 5 &&
		    has_word("-info/METADATA -info/PKG-INFO", slash - 5) &&
		    starts_with(name, "python3"))
			TRY(check_metadata(start, python, file));
	}
	return NULL;
}

static size_t depth_of(const char *path)
{
	size_t depth = 0;

	while ((path = strchr(path + 1, '/')))
		depth++;
	return depth;
}

// The module that the package is named after, and those nearest the top.
static struct error *import_perl(struct start *start, const strv *folders)
{
	static const char *const arguments[] = {"-e", "require $ARGV[0]"};
	const struct image *image = start->output->image;
	const char *named = arena_printf(start->arena, "%s.pm",
	                                 str_replace(start->arena, image->name, "-", "/"));
	struct map all = {0}, modules = {0};
	size_t least = SIZE_MAX;

	vec_each (file, &image->files) {
		const char *module = NULL;

		vec_each (folder, folders) {
			const char *path = path_inside(file->path, *folder);

			if (path && ends_with(path, ".pm") && !file->verbatim &&
			    (!module || path > module))
				module = path;
		}
		if (!module)
			continue;
		map_put(start->arena, &all, module, file);
		least = depth_of(module) < least ? depth_of(module) : least;
	}
	map_each (module, &all)
		if (depth_of(module->key) == least || streq(module->key, named))
			map_put(start->arena, &modules, module->key, module->value);

	// Perl's own library is tried by its own tests.
	if (!modules.entries || map_has(&all, "strict.pm"))
		return NULL;

	const char *perl = find_interpreter(start, "perl");

	if (!perl)
		start_find(start, NULL, "untried", "try them where that is",
		           "its modules were not loaded: there is no perl for them here");
	return perl ? import_each(start, perl, arguments, &modules) : NULL;
}

struct error *start_imports(struct start *start)
{
	strv python = module_folders(start->arena, start->output->image, MODULES_PYTHON, false);
	strv perl = module_folders(start->arena, start->output->image, MODULES_PERL, false);

	vec_each (folder, &python)
		TRY(import_python(start, *folder));
	return import_perl(start, &perl);
}
