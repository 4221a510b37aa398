// SPDX-License-Identifier: GPL-2.0-or-later
#include "pipeline/splits.h"

#include "package/names.h"
#include "store/lineage.h"
#include "util/str.h"

static struct lineage lineage_for(struct plan_keys *keys, const struct build *build)
{
	return lineage_find(keys->arena, &keys->job->store, build->workspace,
	                    build->recipe->file->package);
}

static struct error *split(struct plan_keys *keys, const struct lineage *lineage,
                           const struct cache_content *content, shares *list)
{
	return split_image(keys->arena, content->image,
	                   (struct split_wishes){content->facts.hooks, lineage->was_whole}, list);
}

// Each result is read once, for all outputs.
static struct error *scan(struct plan_keys *keys, struct splits *splits,
                          struct dependency *dependency, struct cache_content *content)
{
	const struct cache_content *known = map_get(&splits->contents, dependency->folder);

	if (!known) {
		TRY(installation_add(keys, &(dependency_list){dependency, 1}, &splits->scanned));
		known = arena_copy(
			keys->arena,
			&splits->scanned.dependencies.v[splits->scanned.dependencies.n - 1],
			sizeof(*known));
		map_put(keys->arena, &splits->contents, dependency->folder, known);
	}
	*content = *known;
	return NULL;
}

struct error *splits_find(struct plan_keys *keys, const struct build *build,
                          const dependency_list *needs, const struct cache_content *content,
                          struct splits *splits)
{
	struct arena *arena = keys->arena;
	struct lineage own = lineage_for(keys, build);

	splits->released = own.suffixes;
	if (build_is_split(build))
		TRY(split(keys, &own, content, &splits->own));
	vec_each (need, needs) {
		if (!need->build || !need->folder || need->for_builder ||
		    !build_is_split(need->build) || map_has(&splits->by_folder, need->folder))
			continue;

		struct lineage its = lineage_for(keys, need->build);
		shares *list = arena_new(arena, shares);
		struct cache_content scanned;

		TRY(scan(keys, splits, need, &scanned));
		TRY(split(keys, &its, &scanned, list));
		map_put(arena, &splits->by_folder, need->folder, list);
	}
	return NULL;
}

static void want(struct arena *arena, struct map *wanted, const char *package, const char *suffix)
{
	if (!map_has(wanted, package))
		map_put(arena, wanted, package, arena_new(arena, strv));
	strv_add_once(arena, map_get(wanted, package), suffix ? suffix : "*");
}

// Each "cat/pkg" that comes with the output -> a strv of suffixes, where "*" is its first.
static struct map wanted_by(struct arena *arena, const struct output *output,
                            const dependency_list *installed)
{
	output_list all =
		output->siblings.n ? output->siblings : (output_list){(struct output **)&output, 1};
	struct map wanted = {0};

	vec_each (each, &all) {
		if (*each != output && !strv_has(&output->needs, (*each)->suffix))
			continue;
		vec_each (relation, &(*each)->relations)
			if (!relation->spec->blocker)
				want(arena, &wanted, relation->spec->package, relation->suffix);
		vec_each (pin, &(*each)->pins)
			want(arena, &wanted, pin->package, pin->suffix);
	}
	// Each comes after all that it needs.
	for (size_t i = installed->n; i-- > 0;) {
		const struct dependency *dependency = &installed->v[i];

		if (!output->split && !map_has(&wanted, dependency->package))
			want(arena, &wanted, dependency->package, NULL);
		if (map_has(&wanted, dependency->package))
			vec_each (need, &step_of(dependency->build)->needs)
				if (need->when & ~WHEN_BUILD)
					want(arena, &wanted, need->package, NULL);
	}
	return wanted;
}

static bool is_wanted(const shares *list, const strv *suffixes, const char *wanted)
{
	vec_each (suffix, suffixes) {
		const struct share *named =
			streq(*suffix, "*") ? list->v : share_named(list, *suffix);

		if (named && (streq(named->suffix, wanted) || strv_has(&named->needs, wanted)))
			return true;
	}
	return false;
}

struct error *splits_install(struct plan_keys *keys, struct splits *splits,
                             const struct output *output, const dependency_list *needs,
                             struct installation *installation)
{
	struct arena *arena = keys->arena;
	dependency_list installed = dependencies_installed(arena, needs);
	struct map wanted = wanted_by(arena, output, &installed);

	vec_each (share, &splits->own)
		if (strv_has(&output->needs, share->suffix))
			vec_push(arena, &installation->images, &share->image);
	vec_each (dependency, &installed) {
		const strv *suffixes = map_get(&wanted, dependency->package);
		const shares *list = map_get(&splits->by_folder, dependency->folder);

		struct cache_content content;

		if (!suffixes)
			continue;
		TRY(scan(keys, splits, dependency, &content));
		if (list && !is_wanted(list, suffixes, MAIN_SUFFIX))
			content.facts.hooks = NULL;
		vec_push(arena, &installation->dependencies, content);
		if (!list) {
			vec_push(arena, &installation->images, content.image);
			continue;
		}
		vec_each (share, list)
			if (is_wanted(list, suffixes, share->suffix))
				vec_push(arena, &installation->images, &share->image);
	}
	return NULL;
}

void splits_free(struct splits *splits)
{
	installation_free(&splits->scanned);
}
