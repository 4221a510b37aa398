// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/catalog.h"

#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

struct error *catalog_open(struct arena *arena, const struct workspace *workspace,
                           struct loader *loader, struct catalog *catalog)
{
	*catalog = (struct catalog){.arena = arena, .workspace = workspace, .loader = loader};
	return masks_read(arena, workspace, &catalog->masks);
}

static void append_falling(struct arena *arena, const recipe_files *rising, bool scm,
                           recipe_files *files)
{
	for (size_t i = rising->n; i-- > 0;)
		if (version_is_scm(rising->v[i]->version) == scm)
			vec_push(arena, files, rising->v[i]);
}

struct error *catalog_versions(struct catalog *catalog, const char *package, recipe_files *files)
{
	struct arena *arena = catalog->arena;
	recipe_files *known = map_get(&catalog->packages, package);

	if (!known) {
		const struct tree *tree = catalog->workspace->trees.v[0];
		recipe_files rising = {0};
		strv misnamed = {0};

		TRY(tree_scan_package(arena, tree, package, &rising, &misnamed));
		if (!catalog->quiet)
			vec_each (path, &misnamed)
				log_warning("%s/%s is passed over: a recipe's path is "
				            "packages/CAT/PKG/PKG-VERSION" RECIPE_SUFFIX,
				            tree->root, *path);
		known = arena_new(arena, recipe_files);
		append_falling(arena, &rising, false, known);
		append_falling(arena, &rising, true, known);
		map_put(arena, &catalog->packages, arena_strdup(arena, package), known);
	}
	*files = *known;
	return NULL;
}

const char *versions_text(struct arena *arena, const recipe_files *files)
{
	strv versions = {0};

	vec_each (file, files)
		vec_push(arena, &versions, (*file)->version->text);
	return strv_join(arena, &versions, ", ");
}

// A platform that PLATFORMS leaves out is only untried. One with a '-' is known not to work.
static bool refuses_platform(const struct recipe *recipe, const char *platform)
{
	const char *text = recipe_variable(recipe, "PLATFORMS");

	if (!strchr(text, '-'))
		return false;

	autoarena struct arena scratch = {0};
	strv words = strv_words(&scratch, text);

	if (strv_has(&words, platform) || strv_has(&words, arena_printf(&scratch, "~%s", platform)))
		return false;
	return strv_has(&words, "-*") || strv_has(&words, arena_printf(&scratch, "-%s", platform));
}

static const char *describe_mask(struct arena *arena, const struct mask *mask)
{
	strv reasons = {0};

	if (mask->token)
		vec_push(arena, &reasons, mask->token);
	if (mask->description)
		vec_push(arena, &reasons, mask->description);
	return arena_printf(arena, "is masked by %s:%u%s%s%s", mask->place.file, mask->place.line,
	                    reasons.n ? " (" : "", strv_join(arena, &reasons, ": "),
	                    reasons.n ? ")" : "");
}

const char *catalog_mask(struct arena *arena, const struct catalog *catalog,
                         const struct recipe_file *file, const struct recipe *recipe)
{
	const char *slot = recipe && !recipe->error ? recipe->slot : NULL;
	const char *platform = catalog->workspace->profile.platform;

	vec_each (spec, &catalog->workspace->config->unmasked)
		if (recipe_file_matches(file, slot, *spec))
			return NULL;

	const struct mask *mask = masks_find(&catalog->masks, file, slot);

	if (mask)
		return describe_mask(arena, mask);
	if (slot && refuses_platform(recipe, platform))
		return arena_printf(arena, "is masked, since its PLATFORMS rules out %s", platform);
	return NULL;
}

struct error *catalog_likely(struct arena *arena, struct catalog *catalog, const char *package,
                             const struct spec *spec, recipe_files *files)
{
	recipe_files versions;

	TRY(catalog_versions(catalog, package, &versions));
	vec_each (file, &versions) {
		if (!recipe_file_matches(*file, NULL, spec) ||
		    catalog_mask(arena, catalog, *file, NULL))
			continue;
		vec_push(arena, files, *file);
		// A slot is known only once the recipe is read.
		if (!spec->slot)
			break;
	}
	return NULL;
}

static struct objection mask_objection(struct arena *arena, const struct catalog *catalog,
                                       const struct search *search, const struct recipe_file *file,
                                       const struct recipe *recipe)
{
	const char *mask = search->ignore_masks ? NULL : catalog_mask(arena, catalog, file, recipe);

	if (!mask)
		return (struct objection){0};
	return (struct objection){
		mask, arena_printf(arena,
	                           "to use it anyway, list '%s[=%s]' under unmask: in " CONFIG_NAME,
	                           file->package, file->version->text)};
}

// Loads the recipe, unless its path is enough to refuse it.
static struct error *examine(struct arena *arena, struct catalog *catalog, struct search *search,
                             const struct recipe_file *file, const struct recipe **recipe,
                             struct objection *objection)
{
	*objection = mask_objection(arena, catalog, search, file, NULL);
	if (objection->reason)
		return NULL;
	TRY(loader_load_one(catalog->loader, file, recipe));
	if ((*recipe)->error)
		return NULL;
	if (!recipe_file_matches(file, (*recipe)->slot, search->spec))
		objection->reason = arena_printf(arena, "has the slot %s", (*recipe)->slot);
	else
		*objection = mask_objection(arena, catalog, search, file, *recipe);
	if (!objection->reason && search->examine)
		*objection = search->examine(search->context, *recipe);
	return NULL;
}

struct error *catalog_search(struct arena *arena, struct catalog *catalog, struct search *search)
{
	recipe_files versions;
	strv reasons = {0};

	search->best = NULL;
	search->advice = NULL;
	TRY(catalog_versions(catalog, search->package, &versions));
	vec_each (file, &versions) {
		const struct recipe *recipe = NULL;
		struct objection objection;

		if (!recipe_file_matches(*file, NULL, search->spec))
			continue;
		TRY(examine(arena, catalog, search, *file, &recipe, &objection));
		if (objection.reason) {
			vec_push(arena, &reasons,
			         arena_printf(arena, "%s %s", (*file)->id, objection.reason));
			search->advice = search->advice ? search->advice : objection.advice;
		} else if (recipe->error && search->spec->slot) {
			// Its slot is unknown, so one that is known to be right is better.
			search->best = search->best ? search->best : recipe;
		} else {
			search->best = recipe;
			return NULL;
		}
	}
	search->why_not = reasons.n ? strv_join(arena, &reasons, "; ")
	                            : arena_printf(arena, "the tree has only %s",
	                                           versions_text(arena, &versions));
	return NULL;
}

struct objection options_objection(struct arena *arena, const struct recipe *recipe,
                                   const struct choices *choices, const struct spec *spec,
                                   const struct choices *asker)
{
	strv changes = choices_unmet(arena, choices, spec, asker);

	if (!changes.n)
		return (struct objection){0};
	vec_each (change, &changes) {
		const char *option = *change + (**change == '-');

		if (!choices_listed(choices, option))
			return (struct objection){
				.reason = arena_printf(arena, "has no option '%s'", option)};
		if (choices_locked(choices, option))
			return (struct objection){
				.reason = arena_printf(arena, "has '%s' %s by the profile", option,
			                               **change == '-' ? "forced" : "masked")};
	}
	return (struct objection){
		arena_printf(arena, "would need the choice '%s'", strv_join(arena, &changes, " ")),
		choices_advice(arena, recipe->file->package, &changes)};
}
