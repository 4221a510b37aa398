// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/plan_keys.h"

#include "cache/extra.h"
#include "cache/inputs.h"
#include "cache/sources.h"
#include "cache/surroundings.h"
#include "syntax/version.h"
#include "util/str.h"

struct step_key *step_key_of(const struct plan_keys *keys, const struct step *step)
{
	return &keys->steps.v[step->index];
}

static bool fetches_extra(const struct step_key *key)
{
	return recipe_defines_phase(key->build->recipe, "fetch_extra");
}

bool step_key_follows_upstream(const struct plan_keys *keys, const struct step_key *key)
{
	return !keys->settings->offline && fetches_extra(key) &&
	       version_is_scm(key->build->recipe->file->version);
}

struct sha256 step_key_sources(const struct step_key *key)
{
	autoarena struct arena scratch = {0};
	struct sha256 hash = {""};
	key_parts parts = {0};

	if (key->entry.sources.n == 1 && sha256_parse(key->entry.sources.v[0].value, &hash))
		return hash;
	key_extend(&scratch, &parts, &key->tree_parts);
	key_extend(&scratch, &parts, &key->source_parts);
	key_hash(&parts, &hash);
	return hash;
}

static key_parts parts_with(struct arena *arena, const struct plan_keys *keys,
                            const struct step_key *key, const steps *dependencies)
{
	key_parts parts = {0};

	key_extend(arena, &parts, &key->tree_parts);
	key_extend(arena, &parts, &key->source_parts);
	key_extend(arena, &parts, &key->chosen_parts);
	key_extend(arena, &parts, &key->machine->common);
	vec_each (step, dependencies)
		vec_push(arena, &parts, step_key_of(keys, *step)->as_dependency);
	return parts;
}

key_parts step_key_parts(struct arena *arena, const struct plan_keys *keys,
                         const struct step_key *key)
{
	steps visible = plan_visible(arena, key->step);

	return parts_with(arena, keys, key, &visible);
}

static void add_left_to_host(struct hasher *hasher, const struct workspace *workspace,
                             const struct step *step)
{
	hasher_add_field(hasher, "portable");
	hasher_add_field(hasher, workspace->facts.digest.hex);
	vec_each (member, &workspace->profile.system)
		hasher_add_field(hasher, (*member)->package);
	vec_each (need, &step->needs) {
		const struct host_package *package = need->found;

		if (need->source != SOURCE_HOST || !(need->when & ~WHEN_BUILD))
			continue;
		hasher_add_field(hasher, need->leaf->spec->text);
		hasher_add_field(hasher, package && package->file ? package->file : "");
		hasher_add_field(hasher, package && package->debian ? package->debian : "");
	}
}

// Two commits with the same files share a build, but each is named in its own packages.
static void add_origin(struct hasher *hasher, const struct working_copy *copy)
{
	if (!copy)
		return;

	const char *facts[] = {copy->commit, copy->remote, copy->subfolder,
	                       copy->unclean ? "unclean" : NULL};

	for (size_t i = 0; i < ARRAY_SIZE(facts); i++)
		hasher_add_field(hasher, facts[i] ? facts[i] : "");
}

struct sha256 step_key_packing(const struct plan_keys *keys, const struct step_key *key)
{
	autohasher struct hasher hasher = {0};
	struct sha256 digest;

	hasher_start(&hasher, HASH_SHA256);
	hasher_add_field(&hasher, key->entry.key.hex);
	hasher_add_field(&hasher, key->entry.digest.hex);
	vec_each (use, &key->entry.uses)
		hasher_add_field(&hasher, use->answer);
	hasher_add_field(&hasher, key->description.hex);
	hasher_add_field(&hasher, keys->pack_settings);
	add_origin(&hasher, working_copy_of(keys->settings, key->build->recipe->file));
	// A `post` dependency is no part of the build's key, but its variant is pinned.
	vec_each (need, &key->step->needs)
		if (need->binds_variant)
			hasher_add_field(&hasher, need->build->name);
	if (keys->workspace->portable)
		add_left_to_host(&hasher, keys->workspace, key->step);
	hasher_finish(&hasher, digest.hex);
	return digest;
}

dependency_list step_key_dependencies(struct arena *arena, const struct plan_keys *keys,
                                      const struct step_key *key)
{
	dependency_list list = plan_dependencies(arena, key->step);

	vec_each (dependency, &list) {
		const struct step_key *its =
			dependency->build ? step_key_of(keys, step_of(dependency->build)) : NULL;

		if (its && its->known) {
			dependency->digest = its->entry.digest.hex;
			dependency->folder =
				cache_image(arena, keys->settings->cache_dir, &its->entry);
		}
	}
	return list;
}

// A build can ask for a dependency's version and options, so these count beside its files.
void step_key_set_entry(struct plan_keys *keys, struct step_key *key,
                        const struct cache_entry *entry)
{
	autoarena struct arena scratch = {0};

	key->known = true;
	key->absent = false;
	key->entry = *entry;
	key->as_dependency.value =
		arena_printf(keys->arena, "%s %s %s", entry->digest.hex, key->build->name,
	                     strv_join(&scratch, &key->build->choices->enabled, " "));
}

void step_key_read_sources(struct plan_keys *keys, struct step_key *key)
{
	key->source_parts = (key_parts){0};
	sources_add(keys->arena, keys->workspace, &key->downloads, &key->source_parts);
	if (fetches_extra(key))
		key->extra = extra_recall(keys->arena, keys->settings, key->build->recipe->file);
}

struct present step_key_present(const struct step_key *key)
{
	return (struct present){key->build->workspace, &key->machine->toolchain.host, key->extra,
	                        build_keeps_symbols(key->build)};
}

bool step_key_find(struct plan_keys *keys, const struct step_key *key, const key_parts *parts,
                   struct cache_entry *entry, const char **stale)
{
	struct present present = step_key_present(key);

	*stale = NULL;
	if (key->force || !key_hash(parts, &entry->key) ||
	    !cache_find(keys->arena, keys->settings->cache_dir, entry))
		return false;
	*stale = uses_check(keys->arena, &present, &entry->uses);
	return !*stale;
}

bool step_key_takes_offer(const struct step_key *key, const key_parts *parts)
{
	autoarena struct arena scratch = {0};
	const struct cache_entry *offer = key->remote.offer;
	struct present present = step_key_present(key);
	struct sha256 hash;

	return offer && !key->force && key_hash(parts, &hash) && streq(hash.hex, offer->key.hex) &&
	       !uses_check(&scratch, &present, &offer->uses);
}

struct key_lookup step_key_look_up(struct arena *arena, struct plan_keys *keys,
                                   struct step_key *key)
{
	struct cache_entry entry;
	const char *stale;
	steps pending = {0};

	key->known = key->absent = false;
	key->as_dependency.value = NULL;
	vec_each (step, &key->step->after)
		if (!step_key_of(keys, *step)->known)
			vec_push(arena, &pending, *step);

	// A key that cannot be known yet is spared the walk over all dependencies.
	key_parts parts = pending.n ? parts_with(arena, keys, key, &pending)
	                            : step_key_parts(arena, keys, key);

	if (step_key_find(keys, key, &parts, &entry, &stale) &&
	    !step_key_follows_upstream(keys, key))
		step_key_set_entry(keys, key, &entry);
	if (!key->known && !key->remote.brought && !step_key_follows_upstream(keys, key) &&
	    step_key_takes_offer(key, &parts)) {
		step_key_set_entry(keys, key, key->remote.offer);
		key->absent = true;
	}
	return (struct key_lookup){parts, !pending.n, stale};
}

// Only a recipe that asks can tell one version on the host from another.
static void add_host_answers(struct plan_keys *keys, struct step_key *key)
{
	if (!key->build->recipe->queries.any)
		return;

	autoarena struct arena scratch = {0};
	dependency_list all = plan_dependencies(&scratch, key->step);
	strv answers = dependencies_known(&scratch, &all, SOURCE_HOST);

	key_add(keys->arena, &key->chosen_parts, "what has_version finds on the host",
	        strv_join(keys->arena, &answers, ", "));
}

static struct error *read_inputs(struct plan_keys *keys, struct step_key *key)
{
	const struct step *step = key->step;

	TRY(inputs_add_recipe(keys->arena, step->build.recipe, &key->tree_parts));
	inputs_add_choices(keys->arena, step->build.choices, &key->chosen_parts);

	inputs_add_features(keys->arena, keys->workspace->config, step->build.recipe,
	                    &key->chosen_parts);
	key->description = inputs_of_description(keys->arena, key->build, &keys->licences);
	TRY(inputs_add_tree_paths(keys->arena, step->build.recipe, &keys->tree_paths,
	                          &key->chosen_parts));
	add_host_answers(keys, key);
	vec_each (dependency, &step->locked)
		key_add(keys->arena, &key->chosen_parts,
		        arena_printf(keys->arena, "the locked %s%s",
		                     dependency->for_builder ? "tool " : "", dependency->package),
		        arena_printf(keys->arena, "%s %u", dependency->digest, dependency->when));
	toolchain_add_special(keys->arena, &key->machine->toolchain, step->build.recipe,
	                      &key->chosen_parts);
	TRY(downloads_list(keys->arena, keys->workspace, step->build.recipe, step->build.choices,
	                   &key->downloads));
	step_key_read_sources(keys, key);
	return NULL;
}

static void open_step(struct plan_keys *keys, struct step_key *key, const struct step *step,
                      struct machine_keys *machine)
{
	const struct recipe *recipe = step->build.recipe;
	bool slotted = recipe->slot && !streq(recipe->slot, "0");

	*key = (struct step_key){
		.step = step,
		.build = &step->build,
		.machine = machine,
		.error = step->error,
		.force = keys->job->force && step->target,
		.as_dependency.name = build_qualify(
			keys->arena, &step->build,
			arena_printf(keys->arena, PART_DEPENDENCY "%s%s%s", recipe->file->package,
	                             slotted ? ":" : "", slotted ? recipe->slot : "")),
	};
	if (!key->error)
		key->error = error_keep(keys->arena, read_inputs(keys, key));
}

static struct error *open_machine(struct arena *arena, const struct workspace *workspace,
                                  const key_parts *surroundings, struct machine_keys *machine)
{
	TRY(toolchain_open(arena, workspace, &machine->toolchain));
	inputs_add_workspace(arena, workspace, &machine->common);
	key_extend(arena, &machine->common, &machine->toolchain.common);
	key_extend(arena, &machine->common, surroundings);
	return NULL;
}

struct error *plan_keys_open(struct arena *arena, const struct workspace *workspace,
                             const struct job_settings *job, const struct plan *plan,
                             struct plan_keys *keys)
{
	size_t count = plan->steps.n;
	key_parts surroundings = {0};
	struct machine_keys *target = arena_new(arena, struct machine_keys), *builder = target;

	*keys = (struct plan_keys){
		.arena = arena,
		.workspace = workspace,
		.settings = workspace->settings,
		.job = job,
		.plan = plan,
		.steps = {arena_array(arena, struct step_key, count), count, count},
	};
	TRY(surroundings_add(arena, workspace, job, &surroundings));
	TRY(open_machine(arena, workspace, &surroundings, target));
	if (workspace->is_cross)
		TRY(open_machine(arena, workspace->builder, &surroundings,
		                 builder = arena_new(arena, struct machine_keys)));
	keys->pack_settings = arena_printf(
		arena, "%s %s%s%s", target->toolchain.packer, inputs_of_packing(arena, workspace),
		job->store.ghost ? " ghost" : "", store_packs_tightly(&job->store) ? " tight" : "");
	for (size_t i = 0; i < count; i++)
		open_step(keys, &keys->steps.v[i], plan->steps.v[i],
		          plan->steps.v[i]->build.workspace == workspace ? target : builder);
	return NULL;
}
