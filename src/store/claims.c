// SPDX-License-Identifier: GPL-2.0-or-later
#include "store/claims.h"

#include "format/format.h"
#include "package/names.h"
#include "package/split.h"
#include "repo/config.h"
#include "store/index.h"
#include "store/prune.h"
#include "util/str.h"

#include <string.h>

// Who has each name of one family: in the output folder, and in this run or the trees.
struct claims {
	struct map packed, planned;
};

struct registry {
	struct arena *arena;
	const struct store *store;
	const struct workspace *workspace;
	VEC(enum family) families;
	struct claims claims[FAMILY_COUNT];
};

// Whether a name is a package's own, or may be that of one of its outputs.
static bool is_its_name(struct arena *arena, const struct workspace *workspace, const char *package,
                        const char *key, enum family family)
{
	const char *rest =
		skip_prefix(key, lower_case(arena, own_name(arena, workspace, package, family)));
	recipe_files files = {0};

	if (!rest || !*rest)
		return rest;
	vec_each (tree, &workspace->trees)
		error_free(tree_package(arena, *tree, package, &files));
	vec_each (file, &files)
		vec_each (spec, &workspace->config->split)
			if (strchr("-_", *rest) && recipe_file_matches(*file, NULL, *spec))
				return true;
	return false;
}

// Released packages go on asking for the one that had the name, even if that has a new one.
bool store_name_given_up(const struct store *store, const struct workspace *workspace,
                         const char *package, const char *key, enum family family)
{
	autoarena struct arena scratch = {0};

	return package_is_withdrawn(store, workspace, package) ||
	       (!store_is_released(store) && versions_in_trees(&scratch, workspace, package).n &&
	        !is_its_name(&scratch, workspace, package, key, family));
}

// `suffix` is that of an output, or "".
static struct error *check_claim(const struct registry *registry, const char *package,
                                 const char *suffix, enum family family)
{
	autoarena struct arena scratch = {0};
	const char *name = output_name(&scratch, registry->workspace, package, suffix, family);
	const char *key = lower_case(&scratch, name);
	const char *owner = map_get(&registry->claims[family].planned, key),
		   *earlier = map_get(&registry->claims[family].packed, key);
	const char *claimant =
		*suffix ? arena_printf(&scratch, "the output %s of %s", suffix, package) : package;

	TRY(check_name(package, name, family));
	if (owner && !streq(owner, package))
		return name_clash(owner, claimant, name, family);
	if (earlier && !streq(earlier, package) &&
	    !store_name_given_up(registry->store, registry->workspace, earlier, key, family))
		return name_clash(arena_printf(&scratch, "%s, which is already in %s,", earlier,
		                               registry->store->folder),
		                  claimant, name, family);
	return NULL;
}

static void take_free_names(struct registry *registry, const char *package, const char *suffix)
{
	struct arena *arena = registry->arena;

	vec_each (family, &registry->families) {
		const char *key = lower_case(
			arena, output_name(arena, registry->workspace, package, suffix, *family));

		if (!map_has(&registry->claims[*family].planned, key))
			map_put(arena, &registry->claims[*family].planned, key, package);
	}
}

static struct error *claim(struct registry *registry, const struct build *build, const char *suffix)
{
	const char *package = build->recipe->file->package;

	vec_each (family, &registry->families)
		TRY(check_claim(registry, package, suffix, *family));
	take_free_names(registry, package, suffix);
	return NULL;
}

static strv possible_suffixes(struct arena *arena, const struct build *build)
{
	strv suffixes = strv_words(arena, "devel doc debug");

	vec_each (option, &build->choices->enabled)
		if (starts_with(*option, "parts:") && *split_suffix(*option + strlen("parts:")))
			strv_add_once(arena, &suffixes, split_suffix(*option + strlen("parts:")));
	return suffixes;
}

void store_check_names(struct arena *arena, const struct store *store,
                       const struct workspace *workspace, const struct plan *plan)
{
	autoarena struct arena scratch = {0};
	struct registry registry = {&scratch, store, workspace};
	steps split = {0};
	strv packages = {0};

	for (enum family family = 0; family < FAMILY_COUNT; family++)
		if (formats_families(&store->formats) & 1U << family) {
			vec_push(&scratch, &registry.families, family);
			index_owners(&scratch, store->folder, family,
			             &registry.claims[family].packed);
		}
	vec_each (step, &plan->steps) {
		const struct error *error =
			error_keep(arena, claim(&registry, &(*step)->build, ""));

		if (!(*step)->error)
			(*step)->error = error;
		if (!(*step)->error && build_is_split(&(*step)->build))
			vec_push(&scratch, &split, *step);
	}
	// An output gives way to every package's own name, also if that is not in this run.
	for (size_t i = 0; split.n && i < workspace->trees.n; i++)
		error_free(tree_packages(&scratch, workspace->trees.v[i], &packages));
	vec_each (package, &packages)
		take_free_names(&registry, *package, "");
	vec_each (step, &split) {
		strv suffixes = possible_suffixes(&scratch, &(*step)->build);

		for (size_t i = 0; i < suffixes.n && !(*step)->error; i++)
			(*step)->error =
				error_keep(arena, claim(&registry, &(*step)->build, suffixes.v[i]));
	}
}
