// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/deliver.h"

#include "pack/pack.h"
#include "plan/farm/backlog.h"
#include "plan/farm/output.h"
#include "util/copy.h"
#include "util/file.h"
#include "util/path.h"

#include <sys/stat.h>

struct error *deliver_log(struct farm *farm, struct task *task)
{
	struct arena *arena = farm->arena;
	const char *path =
		path_join(arena, farm->settings->output, output_log_name(arena, task->result->id));
	const char *kept = cache_log(arena, farm->settings, &task->entry);
	struct stat status;

	task->result->log = path;
	// A lost log is no reason to build again.
	return stat(kept, &status) == 0 && S_ISREG(status.st_mode) ? file_copy(kept, path)
	                                                           : file_write(path, "", 0);
}

static struct error *describe(struct farm *farm, const struct task *task,
                              const struct cache_content *content, struct package **package)
{
	struct arena *arena = farm->arena;
	steps visible = plan_visible(arena, task->step);
	key_parts sources = {0};
	struct pack_input *input = arena_new(arena, struct pack_input);

	*input = (struct pack_input){
		.workspace = farm->workspace,
		.recipe = task->step->recipe,
		.choices = task->step->choices,
		.facts = &content->facts,
		.products = content->products,
	};
	key_extend(arena, &sources, &task->tree_parts);
	key_extend(arena, &sources, &task->source_parts);
	key_hash(&sources, &input->sources);
	vec_each (step, &visible)
		vec_push(arena, &input->dependencies,
		         (struct built_dependency){(*step)->recipe, (*step)->choices,
		                                   cache_image(arena, farm->settings,
		                                               &farm_task(farm, *step)->entry)});
	return package_describe(arena, input, package);
}

struct error *deliver_packages(struct farm *farm, struct task *task,
                               const struct cache_content *content, bool all)
{
	struct arena *arena = farm->arena;
	const struct settings *settings = farm->settings;
	struct result *result = task->result;
	autoclose int lock = -1;
	struct map paths = {0};
	strv missing = {0}, packed = {0};
	struct package *package;

	TRY(stamp_lock(settings, result->id, &lock));

	struct stamp stamp = stamp_read(arena, settings, result->id, farm_origin(farm, task));

	vec_each (format, &settings->formats) {
		const char *path = all ? NULL : stamp_confirm(arena, &stamp, *format);

		map_put(arena, &paths, *format, path);
		if (!path)
			vec_push(arena, &missing, *format);
	}
	if (missing.n) {
		TRY(describe(farm, task, content, &package));
		TRY(pack_all(arena, settings, &missing, package, content->image, &packed));
		TRY(backlog_add(settings, &packed));
	}
	for (size_t i = 0; i < packed.n && i < missing.n; i++) {
		TRY(stamp_add(arena, &stamp, missing.v[i], packed.v[i]));
		map_put(arena, &paths, missing.v[i],
		        path_join(arena, settings->output, packed.v[i]));
	}
	result->packages = (strv){0};
	map_each (entry, &paths)
		vec_push(arena, &result->packages, entry->value);
	TRY(stamp_add(arena, &stamp, STAMP_LOG, output_log_name(arena, result->id)));
	return stamp_write(&stamp);
}
