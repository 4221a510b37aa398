// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/examine.h"

#include "channel/fetch.h"
#include "channel/install.h"
#include "format/hooks.h"
#include "package/review.h"
#include "pipeline/installation.h"
#include "start/start.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <string.h>

// Whether its src_install is nothing but the command that does nothing.
static bool is_empty_on_purpose(struct arena *arena, const struct recipe_file *file)
{
	autobuf struct buf text = {0};

	error_free(file_read_beneath(file->tree->root, file->path, &text));

	strv words = strv_words(arena, str_replace(arena, buf_text(&text), ";", " "));
	const char *packed = strv_join(arena, &words, "");

	return strstr(packed, "src_install(){:}") || strstr(packed, "src_install(){true}");
}

// A package may be there only to bring others, or to run its install-time phases. But one that has
// sources was meant to have more than what the default src_install finds to read in them.
static void check_emptiness(struct arena *arena, const struct step_key *key,
                            const struct output *output, audit *findings)
{
	const struct recipe *recipe = key->build->recipe;
	const char *package = recipe->file->package;
	bool has_sources = key->downloads.n || recipe_defines_phase(recipe, "unpack");
	bool documents = strstr(package, "-doc") || !has_sources;

	vec_each (file, &output->image->files)
		if (documents || !(starts_with(file->path, "share/doc/") ||
		                   starts_with(file->path, "share/licenses/")))
			return;
	vec_each (finding, findings)
		if (streq(finding->kind, "nothing-built"))
			return;
	if (output->hooks || starts_with(package, "virtual/") ||
	    workspace_is_account(key->build->workspace, package) ||
	    !(has_sources || recipe_defines_phase(recipe, "compile") ||
	      (recipe_defines_phase(recipe, "install") &&
	       !is_empty_on_purpose(arena, recipe->file))))
		return;
	audit_add(arena, findings, "empty", NULL, "see that src_install installs into ${IMAGE}",
	          "it has no files%s", output->image->files.n ? " but documentation" : "");
}

static void declare(struct bare *bare, const struct workspace *workspace, const char *package,
                    const struct dependency *need)
{
	struct package_facts facts = package_facts(&workspace->facts, package);

	vec_each (known, &bare->declared)
		if (streq(known->probes.package, package))
			return;
	if (facts.role != ROLE_EXHERBO)
		vec_push(bare->arena, &bare->declared,
		         (struct declared){facts.probes, need ? need->slot : NULL,
		                           need ? need->found : NULL});
}

static void declare_needs(struct bare *bare, const struct step *step)
{
	vec_each (need, &step->needs)
		if (need->source == SOURCE_HOST && (need->when & ~WHEN_BUILD))
			declare(bare, step->build.workspace, need->package, need);
}

static struct bare bare_for(struct arena *arena, const struct task *task,
                            const dependency_list *needs, const struct output *output)
{
	const struct workspace *workspace = task->build->workspace;
	dependency_list installed = dependencies_installed(arena, needs);
	struct bare bare = {arena, workspace->system, .implied = output->base_system,
	                    .build_only = dependencies_of_build_alone(arena, needs)};

	declare_needs(&bare, task->step);
	vec_each (dependency, &installed)
		declare_needs(&bare, step_of(dependency->build));
	// Those that exdescribe gave, and `post` ones that are built later.
	vec_each (package, &output->from_elsewhere)
		declare(&bare, workspace, *package, NULL);
	return bare;
}

static void add_hooks(struct start *start, const char *hooks, const struct image *image)
{
	autobuf struct buf program = {0};

	if (!hooks)
		return;

	listing files = listing_of(start->arena, image);

	hook_program(hooks, &files, false, &program);
	vec_push(start->arena, &start->hooks, buf_copy(start->arena, &program));
}

static struct error *install_and_start(struct plan_keys *keys, const struct build *build,
                                       const dependency_list *needs, struct splits *splits,
                                       const char *transit, struct start *start)
{
	struct installation installation = {0};

	start->scratch = path_join(start->arena, transit, "scratch");
	start->folder = path_join(start->arena, transit, "prefix");
	start->prefix = start->bare.system->unconfined ? start->folder : "/prefix";
	vec_push(keys->arena, &installation.images, start->output->image);
	TRY(splits_install(keys, splits, start->output, needs, &installation));
	TRY(folder_make(start->scratch));

	vec_each (dependency, &installation.dependencies)
		add_hooks(start, dependency->facts.hooks, dependency->image);
	vec_each (sibling, &start->output->siblings)
		if (strv_has(&start->output->needs, (*sibling)->suffix))
			add_hooks(start, (*sibling)->hooks, (*sibling)->image);
	add_hooks(start, start->output->hooks, start->output->image);
	TRY(installation_write(start->arena, &installation, build, needs, start->folder,
	                       start->prefix, start->hooks.n));
	start->layers = installation.layers;
	return start_package(start);
}

static struct error *start_output(struct plan_keys *keys, struct task *task,
                                  const dependency_list *needs, struct splits *splits,
                                  const struct output *output)
{
	const struct workspace *workspace = task->build->workspace;
	struct start start = {keys->arena, output, bare_for(keys->arena, task, needs, output),
	                      workspace->is_cross ? &workspace->cross : NULL,
	                      .findings = &task->outcome->findings};
	const char *transit;

	start_check_links(&start);
	// With --no-relocate the package is for /usr, where the bare system lies.
	if (output->image->refusal || output->image->plain || !start_is_needed(output->image))
		return NULL;
	log_progress("starting it in a bare system");
	if (workspace->is_cross && workspace->channels.toolchain && workspace->cross.emulator) {
		dependency_list tools = dependencies_locked(keys->arena, needs, WHEN_BUILD, true);

		TRY(locked_fetch(workspace, &tools, true));
		TRY(locked_toolchain(keys->arena, workspace, &tools, &start.toolchain));
	}
	TRY(cache_make_transit_folder(keys->arena, keys->settings->cache_dir, &transit));

	struct error *error = install_and_start(keys, task->build, needs, splits, transit, &start);

	error_free(folder_remove(transit));
	return error_wrap(error, "cannot start it in a bare system");
}

struct error *examine(struct plan_keys *keys, struct task *task, const dependency_list *needs,
                      struct splits *splits, const output_list *outputs, unsigned families)
{
	audit *findings = &task->outcome->findings;
	const char *untested = task->build->choices->untested;

	for (size_t i = 0; families && i < outputs->n; i++) {
		output_audit(keys->arena, outputs->v[i], families, findings);
		if (i == 0)
			check_emptiness(keys->arena, task->key,
			                outputs->v[0]->whole ? outputs->v[0]->whole : outputs->v[0],
			                findings);
		TRY(start_output(keys, task, needs, splits, outputs->v[i]));
	}
	if (families && untested)
		audit_add(keys->arena, findings, "untried", NULL,
		          "run them on that machine, or give --skip-tests",
		          "its tests were not run: %s", untested);
	return NULL;
}
