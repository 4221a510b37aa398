// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/farm.h"

#include "plan/cache/inputs.h"
#include "plan/cache/sources.h"
#include "plan/farm/output.h"
#include "syntax/version.h"
#include "util/str.h"

struct task *farm_task(const struct farm *farm, const struct step *step)
{
	return &farm->tasks.v[step->index];
}

static bool fetches_extra(const struct task *task)
{
	return recipe_defines_phase(task->step->recipe, "fetch_extra");
}

bool farm_follows_upstream(const struct farm *farm, const struct task *task)
{
	return !farm->settings->offline && fetches_extra(task) &&
	       version_is_scm(task->step->recipe->file->version);
}

key_parts farm_own_key(struct arena *arena, const struct task *task)
{
	key_parts key = {0};

	key_extend(arena, &key, &task->tree_parts);
	key_extend(arena, &key, &task->source_parts);
	key_extend(arena, &key, &task->chosen_parts);
	return key;
}

static key_parts key_with(struct arena *arena, const struct farm *farm, const struct task *task,
                          const steps *dependencies)
{
	key_parts key = farm_own_key(arena, task);

	if (fetches_extra(task))
		key_add(arena, &key, "what src_fetch_extra gets", task->extra);
	key_extend(arena, &key, &farm->parts);
	vec_each (step, dependencies)
		vec_push(arena, &key, farm_task(farm, *step)->as_dependency);
	return key;
}

key_parts farm_key(struct arena *arena, const struct farm *farm, const struct task *task)
{
	steps visible = plan_visible(arena, task->step);

	return key_with(arena, farm, task, &visible);
}

struct sha256 farm_origin(const struct farm *farm, const struct task *task)
{
	autohasher struct hasher hasher = {0};
	struct sha256 origin;

	hasher_start(&hasher, HASH_SHA256);
	hasher_add_field(&hasher, task->entry.key.hex);
	hasher_add_field(&hasher, task->entry.digest.hex);
	hasher_add_field(&hasher, farm->pack_settings);
	hasher_finish(&hasher, origin.hex);
	return origin;
}

// A build can ask for a dependency's version and options, so these count beside its files.
void farm_set_entry(struct farm *farm, struct task *task, const struct cache_entry *entry)
{
	autoarena struct arena scratch = {0};

	task->known = true;
	task->entry = *entry;
	task->as_dependency.value =
		arena_printf(farm->arena, "%s %s %s", entry->digest.hex, task->result->id,
	                     strv_join(&scratch, &task->step->choices->enabled, " "));
}

void farm_read_sources(struct farm *farm, struct task *task)
{
	task->source_parts = (key_parts){0};
	sources_add(farm->arena, farm->settings, task->step->recipe, &task->downloads,
	            &task->source_parts);
	if (fetches_extra(task)) {
		key_parts own = farm_own_key(farm->arena, task);

		task->extra = sources_recall_extra(farm->arena, farm->settings, &own);
	}
}

// Fills in the result's files as far as they are current, and says what else there is to do.
static void decide_cached(struct farm *farm, struct task *task)
{
	autoarena struct arena scratch = {0};
	struct result *result = task->result;
	struct stamp stamp =
		stamp_read(&scratch, farm->settings, result->id, farm_origin(farm, task));
	strv missing = {0};

	result->packages = (strv){0};
	result->log = stamp_find(farm->arena, &stamp, STAMP_LOG);
	vec_each (format, &farm->settings->formats) {
		const char *path = stamp_find(farm->arena, &stamp, *format);

		if (path)
			vec_push(farm->arena, &result->packages, path);
		else
			vec_push(&scratch, &missing, *format);
	}
	task->need = missing.n || !result->log ? NEED_PACK : NEED_NOTHING;
	task->reason = FARM_UP_TO_DATE;
	if (missing.n)
		task->reason =
			arena_printf(farm->arena, FARM_UP_TO_DATE ", but not yet packed as %s",
		                     strv_join(&scratch, &missing, ", "));
	// In a Slurm job, each dependency was packed by a job of its own.
	if (farm->settings->slurm_job && !task->step->target)
		task->need = NEED_NOTHING;
}

// Why a build is due although no part that is known has changed.
static const char *explain_unknown(struct arena *arena, const key_parts *key)
{
	vec_each (part, key) {
		if (part->value)
			continue;
		if (starts_with(part->name, PART_DEPENDENCY))
			return arena_printf(arena, "%s may change", part->name);
		return arena_printf(arena, "%s is not known until it is fetched", part->name);
	}
	return "its result is no longer in the cache";
}

static void decide_build(struct farm *farm, struct task *task, const key_parts *key, bool whole)
{
	autoarena struct arena scratch = {0};
	struct cache_latest latest = cache_recall(&scratch, farm->settings, task->step->recipe);
	const char *reason = !latest.key.n ? "not built before"
	                                   : key_explain(farm->arena, &latest.key, key, whole);

	if (task->force)
		reason = "forced";
	task->need = NEED_BUILD;
	task->weight = latest.seconds;
	task->certain = reason || whole;
	if (!reason && whole && farm_follows_upstream(farm, task))
		reason = "its upstream may have moved";
	task->reason = reason ? reason : explain_unknown(farm->arena, key);
	task->result->packages = (strv){0};
	task->result->log = NULL;
}

void farm_decide(struct farm *farm, struct task *task)
{
	autoarena struct arena scratch = {0};
	struct cache_entry entry;
	steps pending = {0};

	task->known = false;
	task->as_dependency.value = NULL;
	vec_each (step, &task->step->after)
		if (!farm_task(farm, *step)->known)
			vec_push(&scratch, &pending, *step);

	// A key that cannot be known yet is spared the walk over all dependencies.
	key_parts key = pending.n ? key_with(&scratch, farm, task, &pending)
	                          : farm_key(&scratch, farm, task);

	if (task->force || farm_follows_upstream(farm, task) || !key_hash(&key, &entry.key) ||
	    !cache_find(farm->settings, &entry)) {
		decide_build(farm, task, &key, !pending.n);
		return;
	}
	farm_set_entry(farm, task, &entry);
	decide_cached(farm, task);
}

static struct error *read_inputs(struct farm *farm, struct task *task)
{
	const struct step *step = task->step;

	TRY(inputs_add_recipe(farm->arena, step->recipe, &task->tree_parts));
	inputs_add_choices(farm->arena, step->choices, &task->chosen_parts);
	toolchain_add_special(farm->arena, &farm->toolchain, step->recipe, &task->chosen_parts);
	TRY(downloads_list(farm->arena, farm->workspace, step->recipe, step->choices,
	                   &task->downloads));
	farm_read_sources(farm, task);
	return NULL;
}

static void open_task(struct farm *farm, struct task *task, const struct step *step)
{
	const struct recipe *recipe = step->recipe;
	bool slotted = recipe->slot && !streq(recipe->slot, "0");

	*task = (struct task){
		.step = step,
		.result = &farm->results[step->index],
		.error = step->error,
		.need = NEED_BUILD,
		.force = farm->settings->force && step->target,
		.as_dependency.name =
			arena_printf(farm->arena, PART_DEPENDENCY "%s%s%s", recipe->file->package,
	                             slotted ? ":" : "", slotted ? recipe->slot : ""),
	};
	task->result->id = recipe->file->id;
	if (!task->error)
		task->error = error_keep(farm->arena, read_inputs(farm, task));
	if (!task->error)
		farm_decide(farm, task);
}

// Damage is best found before a package is reported as cached: it can then simply be built again.
static void check_what_is_read(struct farm *farm)
{
	autoarena struct arena scratch = {0};
	bool *seen = arena_array(&scratch, bool, farm->tasks.n);
	steps queue = {0};

	vec_each (task, &farm->tasks)
		if (task->need >= NEED_PACK && !task->error)
			vec_each (step, &task->step->after)
				vec_push(&scratch, &queue, *step);
	while (queue.n) {
		struct task *task = farm_task(farm, queue.v[--queue.n]);

		if (seen[task->step->index])
			continue;
		seen[task->step->index] = true;
		if (task->need == NEED_NOTHING)
			task->need = NEED_CHECK;
		vec_each (step, &task->step->to_work)
			vec_push(&scratch, &queue, *step);
	}
}

struct error *farm_open(struct arena *arena, const struct workspace *workspace,
                        const struct plan *plan, struct farm *farm)
{
	size_t count = plan->steps.n;

	*farm = (struct farm){
		.arena = arena,
		.workspace = workspace,
		.settings = workspace->settings,
		.plan = plan,
		.tasks = {arena_array(arena, struct task, count), count, count},
		.results = arena_array(arena, struct result, count),
	};
	TRY(toolchain_open(arena, workspace, &farm->toolchain));
	inputs_add_workspace(arena, workspace, &farm->parts);
	key_extend(arena, &farm->parts, &farm->toolchain.common);
	farm->pack_settings = arena_printf(arena, "%s %s", farm->toolchain.packer,
	                                   inputs_of_packing(arena, workspace));
	for (size_t i = 0; i < count; i++)
		open_task(farm, &farm->tasks.v[i], plan->steps.v[i]);
	check_what_is_read(farm);
	return NULL;
}
