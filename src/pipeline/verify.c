// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/verify.h"

#include "format/hooks.h"
#include "image/modules.h"
#include "pipeline/installation.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"

// phases/verify.bash reads these. `number` gives the order, and the package itself is last.
static struct error *write_package_notes(struct arena *arena, const char *temp, size_t number,
                                         const struct cache_content *content)
{
	const char *stem = arena_printf(arena, "%s/.exbuild/installed/%06zu", temp, number),
		   *hooks = content->facts.hooks;
	autobuf struct buf paths = {0}, program = {0};
	listing files = listing_of(arena, content->image);

	vec_each (file, &content->image->files)
		buf_printf(&paths, "%s\n", file->path);
	TRY(file_write(arena_printf(arena, "%s.files", stem), buf_text(&paths), paths.size));
	if (!hooks)
		return NULL;
	hook_program(hooks, &files, false, &program);
	return file_write(arena_printf(arena, "%s.hooks", stem), program.data, program.size);
}

static struct error *install(struct plan_keys *keys, const struct run_request *request,
                             const struct cache_content *content)
{
	struct arena *arena = keys->arena;
	CLEANUP(installation_free) struct installation installation = {0};
	struct verify_folders folders = run_verify_folders(arena, request);
	dependency_list beside = dependencies_installed(arena, &request->dependencies);
	size_t number = 0;

	vec_push(arena, &installation.images, content->image);
	TRY(installation_add(keys, &beside, &installation));
	TRY(folder_remove(folders.top));
	TRY(installation_write(arena, &installation, request->build, &request->dependencies,
	                       folders.prefix, folders.prefix_inside, true));
	vec_each (dependency, &installation.dependencies)
		if (dependency->facts.hooks)
			TRY(write_package_notes(arena, folders.temp, number++, dependency));
	TRY(write_package_notes(arena, folders.temp, number, content));

	strv python = module_folders(arena, content->image, MODULES_PYTHON, true);
	strv perl = module_folders(arena, content->image, MODULES_PERL, true);
	const char *modules = arena_printf(arena, "%s\n%s\n", strv_join(arena, &python, " "),
	                                   strv_join(arena, &perl, " "));

	return file_write(path_join(arena, folders.temp, ".exbuild/modules"), modules,
	                  strlen(modules));
}

struct error *verify_package(struct plan_keys *keys, const struct run_request *request,
                             struct cache_content *content)
{
	struct run_end end = {0};

	// An image that no format can hold is refused when it is packed.
	if (!request->build->choices->verify || content->image->refusal)
		return NULL;
	if (keys->settings->no_relocate) {
		log_note("pkg_verify is left out, since with --no-relocate the package is for no "
		         "other prefix");
		return NULL;
	}
	TRY(error_wrap(install(keys, request, content), "cannot install it for pkg_verify"));
	TRY(run_verify(keys->arena, request, &end));
	vec_each (finding, &end.facts.findings) {
		audit_add_once(keys->arena, &content->facts.findings, finding);
		audit_add_once(keys->arena, &content->image->findings, finding);
	}
	return cache_digest(content);
}
