// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/installation.h"

#include "channel/lock.h"
#include "package/exposed.h"
#include "package/install.h"
#include "package/names.h"
#include "pipeline/layer.h"
#include "util/file.h"
#include "util/path.h"

#include <fcntl.h>
#include <unistd.h>

void installation_free(struct installation *installation)
{
	vec_each (content, &installation->dependencies)
		image_cleanup(&content->image);
}

struct error *installation_add(struct plan_keys *keys, const dependency_list *list,
                               struct installation *installation)
{
	struct arena *arena = keys->arena;

	vec_each (dependency, list) {
		const struct step_key *key = step_key_of(keys, step_of(dependency->build));
		dependency_list its = step_key_dependencies(arena, keys, key);

		vec_push(arena, &installation->dependencies, (struct cache_content){0});

		struct cache_content *content =
			&installation->dependencies.v[installation->dependencies.n - 1];

		TRY(cache_read(arena, key->build, &its, &key->entry, content));
		vec_push(arena, &installation->images, content->image);
	}
	return NULL;
}

static void add_host_names(struct arena *arena, const struct build *build, strv *names)
{
	vec_each (need, &step_of(build)->needs) {
		const char *name = need->source == SOURCE_HOST && (need->when & ~WHEN_BUILD)
		                           ? dependency_name(arena, build->workspace, need->package,
		                                             FAMILY_CONDA)
		                           : NULL;

		if (name)
			vec_push(arena, names, want_name(arena, name));
	}
}

// An exposed environment stands for what another channel will put into the prefix.
static void link_exposed(const struct build *build, const dependency_list *needs,
                         const char *folder)
{
	autoarena struct arena scratch = {0};
	dependency_list installed = dependencies_installed(&scratch, needs);
	autoclose int prefix = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	strv names = {0};

	add_host_names(&scratch, build, &names);
	vec_each (dependency, &installed)
		add_host_names(&scratch, dependency->build, &names);

	exposed_list packages = exposed_find(&scratch, build->workspace->system, &names);

	if (packages.n)
		mkdirat(prefix, "lib", 0755);

	autoclose int lib = open_beneath(prefix, "lib", O_PATH | O_DIRECTORY);

	vec_each (package, &packages)
		vec_each (name, &package->libraries)
			if (symlinkat(path_join(&scratch, package->lib, *name), lib, *name) < 0)
				continue; // the package's own stays
}

static bool has_loose_link(const struct installation *installation, const char *folder)
{
	autoclose int root = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);

	vec_each (image, &installation->images)
		vec_each (file, &(*image)->files)
			if (file->target && faccessat(root, file->path, F_OK, 0) < 0)
				return true;
	return false;
}

struct error *installation_write(struct arena *arena, struct installation *installation,
                                 const struct build *build, const dependency_list *needs,
                                 const char *folder, const char *prefix, bool writable)
{
	dependency_list locked = dependencies_locked(arena, needs, WHEN_RUN, false);
	struct locked_prefix place = {folder, prefix, prefix, writable};
	bool exposed = build->workspace->system->exposed.n;

	TRY(images_install(installation->images.v, installation->images.n, folder, prefix));
	vec_push(arena, &installation->layers, folder);
	// Links are followed and added from outside the sandbox, where no overlay joins the layers.
	TRY(exposed || has_loose_link(installation, folder)
	            ? locked_install(&locked, &place)
	            : layers_add_locked(arena, build->workspace, &locked, &place,
	                                &installation->layers));
	if (exposed)
		link_exposed(build, needs, folder);
	return NULL;
}
