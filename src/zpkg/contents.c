// SPDX-License-Identifier: GPL-2.0-or-later
// What SETUP.cfg makes of the files in a distribution: scripts, documentation, headers, modules.
#include "zpkg/distribution.h"

#include "util/path.h"
#include "util/str.h"

struct sorter {
	struct arena *arena;
	struct problems *problems;
	struct distribution *distribution;
	struct map claimed; // the paths that do not go into site-packages
	struct map module_names;
};

// A component at its place in the distribution.
struct site {
	const struct component *component;
	struct item *folder;
	const char *path;
};

static struct error *explain_missing(struct sorter *sorter, struct site site,
                                     struct cfg_value pattern)
{
	if (!item_glob(sorter->arena, site.component->workspace, pattern.text).n)
		return error_at(pattern.place, "there is no '%s' in the component", pattern.text);
	return error_advise(
		error_at(pattern.place, "'%s' is not in the distribution", pattern.text),
		"keep it in the <collection> of " PACKAGE_CFG);
}

// The matches, with their paths from the distribution's root.
static matches find(struct sorter *sorter, struct site site, const char *pattern)
{
	matches found = item_glob(sorter->arena, site.folder, pattern);

	vec_each (match, &found)
		match->path = path_join(sorter->arena, site.path, match->path);
	return found;
}

static struct error *find_files(struct sorter *sorter, struct site site, struct cfg_value pattern,
                                const char *role, strv *paths)
{
	matches found = find(sorter, site, pattern.text);

	if (!found.n)
		return explain_missing(sorter, site, pattern);
	vec_each (match, &found) {
		if (match->item->folder)
			return error_at(pattern.place, "'%s' is a folder, and %s must be a file",
			                path_inside(match->path, site.path), role);
		strv_add_once(sorter->arena, paths, match->path);
	}
	return NULL;
}

static struct error *install_as(struct sorter *sorter, struct map *installed, const char *name,
                                const char *path, struct place place)
{
	const char *other = map_get(installed, name);

	if (other && !streq(other, path))
		return error_at(place, "%s and %s would both be installed as '%s'", other, path,
		                name);
	map_put(sorter->arena, installed, name, path);
	// A script may be a module too.
	if (installed != &sorter->distribution->scripts || !ends_with(name, ".py"))
		map_put(sorter->arena, &sorter->claimed, path, name);
	return NULL;
}

static struct error *add_flat(struct sorter *sorter, struct site site, struct cfg_value pattern,
                              const char *role, struct map *installed)
{
	strv paths = {0};

	TRY(find_files(sorter, site, pattern, role, &paths));
	vec_each (path, &paths)
		TRY(install_as(sorter, installed, path_base(*path), *path, pattern.place));
	return NULL;
}

// Documentation may have been moved to the distribution's root.
static matches find_moved(struct sorter *sorter, struct site site, const char *pattern)
{
	if (!site.component->construction.distribution.n)
		return (matches){0};
	return item_glob(sorter->arena, sorter->distribution->root, pattern);
}

// That of an inner component, or of one package among several, gets a folder of its own.
static struct error *add_documentation(struct sorter *sorter, struct site site,
                                       struct cfg_value pattern)
{
	struct arena *arena = sorter->arena;
	matches found = find(sorter, site, pattern.text);
	const char *folder = site.component->primary ? "" : site.path;

	if (!found.n && site.component->primary)
		found = find_moved(sorter, site, pattern.text);
	if (!found.n)
		return explain_missing(sorter, site, pattern);
	vec_each (match, &found) {
		matches files = item_files(arena, match->item, "");

		vec_each (file, &files)
			TRY(install_as(sorter, &sorter->distribution->documentation,
			               path_join(arena, path_join(arena, folder, match->item->name),
			                         file->path),
			               path_join(arena, match->path, file->path), pattern.place));
	}
	return NULL;
}

// What lies outside the distribution may come from a dependency, and is not looked for.
static struct error *add_depends_on(struct sorter *sorter, struct site site,
                                    struct cfg_value pattern, struct module *module)
{
	struct arena *arena = sorter->arena;
	const char *path = path_clean(arena, path_join(arena, site.path, pattern.text));
	bool outside = *pattern.text == '/' || path_inside(pattern.text, "..");
	matches found = *pattern.text == '/' ? (matches){0}
	                                     : item_glob(arena, sorter->distribution->root, path);

	if (!found.n && !outside)
		return explain_missing(sorter, site, pattern);
	vec_each (match, &found) {
		matches files = item_files(arena, match->item, match->path);

		vec_each (file, &files) {
			strv_add_once(arena, &module->depends_on, file->path);
			strv_add_once(arena, &module->include_folders,
			              path_folder(arena, file->path));
		}
	}
	return NULL;
}

static struct error *add_module(struct sorter *sorter, struct site site,
                                const struct extension *extension)
{
	struct arena *arena = sorter->arena;
	struct module module = {
		.name = arena_printf(arena, "%s.%s", str_replace(arena, site.path, "/", "."),
	                             extension->name.text),
		.extension = extension,
	};

	TRY(error_locate(python_name_check(arena, module.name), extension->name.place));
	if (map_has(&sorter->module_names, module.name))
		return error_at(extension->name.place, "there is already an extension %s",
		                module.name);
	map_put(arena, &sorter->module_names, module.name, extension);
	vec_push(arena, &module.include_folders, site.path);
	vec_each (source, &extension->sources)
		problems_add(sorter->problems,
		             find_files(sorter, site, *source, "a source", &module.sources));
	vec_each (pattern, &extension->depends_on)
		problems_add(sorter->problems, add_depends_on(sorter, site, *pattern, &module));
	vec_each (path, &module.sources)
		map_put(arena, &sorter->claimed, *path, extension);
	vec_each (path, &module.depends_on)
		if (ends_with(*path, ".h") || ends_with(*path, ".c"))
			map_put(arena, &sorter->claimed, *path, extension);
	vec_push(arena, &sorter->distribution->modules, module);
	return NULL;
}

static void apply_setup(struct sorter *sorter, struct site site)
{
	const struct setup *setup = &site.component->setup;
	struct distribution *distribution = sorter->distribution;

	vec_each (pattern, &setup->scripts)
		problems_add(sorter->problems,
		             add_flat(sorter, site, *pattern, "a script", &distribution->scripts));
	vec_each (pattern, &setup->headers)
		problems_add(sorter->problems,
		             add_flat(sorter, site, *pattern, "a header", &distribution->headers));
	vec_each (pattern, &setup->documentation)
		problems_add(sorter->problems, add_documentation(sorter, site, *pattern));
	vec_each (extension, &setup->extensions)
		problems_add(sorter->problems, add_module(sorter, site, extension));
}

static void visit(struct sorter *sorter, struct item *folder, const char *path)
{
	vec_each (component, &folder->components)
		apply_setup(sorter, (struct site){*component, folder, path});
	vec_each (child, &folder->children)
		if ((*child)->folder)
			visit(sorter, *child, path_join(sorter->arena, path, (*child)->name));
}

// Every extension may include a public header, as "name.h" or as "package/name.h".
static void share_headers(struct arena *arena, struct distribution *distribution)
{
	vec_each (module, &distribution->modules) {
		map_each (header, &distribution->headers)
			strv_add_once(arena, &module->include_folders,
			              path_folder(arena, header->value));
		if (map_size(&distribution->headers))
			strv_add_once(arena, &module->include_folders, ".");
	}
}

void distribution_sort_contents(struct problems *problems, struct distribution *distribution)
{
	struct arena *arena = problems->arena;
	struct sorter sorter = {.arena = arena, .problems = problems, .distribution = distribution};

	visit(&sorter, distribution->root, "");
	share_headers(arena, distribution);
	vec_each (package, &distribution->packages) {
		matches files =
			item_files(arena, item_find(distribution->root, *package), *package);

		vec_each (file, &files)
			if (!is_cfg_name(file->item->name) && !map_has(&sorter.claimed, file->path))
				vec_push(arena, &distribution->files, file->path);
	}
}
