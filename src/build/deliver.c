// SPDX-License-Identifier: GPL-2.0-or-later
#include "build/deliver.h"

#include "build/output.h"
#include "build/pending_index.h"
#include "pack/pack.h"
#include "util/file.h"
#include "util/path.h"

#include <sys/stat.h>

struct error *deliver_log(struct plan_keys *keys, struct task *task)
{
	struct arena *arena = keys->arena;
	const char *path =
		path_join(arena, keys->settings->output, output_log_name(arena, task->outcome->id));
	const char *kept = cache_log(arena, keys->settings, &task->key->entry);
	struct stat status;

	task->outcome->log = path;
	// A lost log is no reason to build again.
	return stat(kept, &status) == 0 && S_ISREG(status.st_mode) ? file_copy(kept, path)
	                                                           : file_write(path, "", 0);
}

static struct error *describe(struct plan_keys *keys, const struct task *task,
                              const struct cache_content *content, struct package **package)
{
	struct arena *arena = keys->arena;
	steps visible = plan_visible(arena, task->step);
	key_parts sources = {0};
	struct pack_input *input = arena_new(arena, struct pack_input);

	*input = (struct pack_input){
		.workspace = keys->workspace,
		.recipe = task->step->recipe,
		.choices = task->step->choices,
		.facts = &content->facts,
		.products = content->products,
	};
	key_extend(arena, &sources, &task->key->tree_parts);
	key_extend(arena, &sources, &task->key->source_parts);
	key_hash(&sources, &input->sources);
	vec_each (step, &visible)
		vec_push(arena, &input->dependencies,
		         (struct built_dependency){(*step)->recipe, (*step)->choices,
		                                   cache_image(arena, keys->settings,
		                                               &step_key_of(keys, *step)->entry)});
	return package_describe(arena, input, package);
}

struct error *deliver_packages(struct plan_keys *keys, struct task *task,
                               const struct cache_content *content, bool all)
{
	struct arena *arena = keys->arena;
	const struct settings *settings = keys->settings;
	struct outcome *outcome = task->outcome;
	autoclose int lock = -1;
	struct map paths = {0};
	strv missing = {0}, packed = {0};
	struct package *package;

	TRY(output_state_lock(settings, outcome->id, &lock));

	struct output_state state =
		output_state_read(arena, settings, outcome->id, step_key_origin(keys, task->key));

	vec_each (format, &settings->formats) {
		const char *path = all ? NULL : output_state_confirm(arena, &state, *format);

		map_put(arena, &paths, *format, path);
		if (!path)
			vec_push(arena, &missing, *format);
	}
	if (missing.n) {
		TRY(describe(keys, task, content, &package));
		TRY(pack_all(arena, settings, &missing, package, content->image, &packed));
		TRY(pending_index_add(settings, &packed));
	}
	for (size_t i = 0; i < packed.n && i < missing.n; i++) {
		TRY(output_state_add(arena, &state, missing.v[i], packed.v[i]));
		map_put(arena, &paths, missing.v[i],
		        path_join(arena, settings->output, packed.v[i]));
	}
	outcome->packages = (strv){0};
	map_each (entry, &paths)
		vec_push(arena, &outcome->packages, entry->value);
	TRY(output_state_add(arena, &state, OUTPUT_LOG, output_log_name(arena, outcome->id)));
	return output_state_write(&state);
}
