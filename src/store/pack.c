// SPDX-License-Identifier: GPL-2.0-or-later
#include "store/pack.h"

#include "archive/locale.h"
#include "package/review.h"
#include "package/verdict.h"
#include "store/clashes.h"
#include "store/published.h"
#include "store/release/admit.h"
#include "store/shared_number.h"
#include "store/supersede.h"
#include "util/log.h"
#include "util/parallel.h"
#include "util/path.h"
#include "util/str.h"

#include <unistd.h>

enum {
	// Below this much content, threads cost more than they save.
	SIDE_BY_SIDE_SIZE = 64 << 10,
	// A compressor's thread takes over 10 MB, so the files share this many.
	MAX_THREADS = 12,
};

// For each output in turn, a file in each format. A format that is not installed takes the whole
// build, once.
struct batch {
	struct package_file *v;
	size_t n;
	struct progress progress;
	bool installable; // only the formats that are not installed are written without it
};

static void batch_free(struct batch *batch)
{
	vec_each (file, batch)
		package_file_free(file);
}

static struct packing model_of(const struct pack_request *request, const struct output *output,
                               struct batch *batch)
{
	unsigned share = request->formats.n > 1 ? MAX_THREADS / request->formats.n : MAX_THREADS;

	return (struct packing){
		.output = output,
		.image = output->image,
		.folder = request->store->folder,
		.time = request->time,
		.threads = request->jobs < share ? request->jobs : share,
		.ghost = request->store->ghost,
		.tight = store_packs_tightly(request->store),
		.release = store_is_released(request->store),
		.progress = &batch->progress,
	};
}

static struct error *write_one(void *context, size_t index, unsigned thread)
{
	const struct batch *batch = context;
	struct package_file *file = &batch->v[index];

	(void)thread;
	return file->format->dialect && !batch->installable ? NULL : package_file_write(file);
}

static struct error *write_all_files(struct arena *arena, const struct pack_request *request,
                                     struct batch *batch)
{
	CLEANUP(zone_leave) char *zone = zone_enter_utc();
	uint64_t total = 0;

	vec_each (output, &request->outputs) {
		uint64_t size = 0;

		vec_each (file, &(*output)->image->files)
			size += file->size + strlen(file->path);
		vec_each (name, &request->formats) {
			const struct format *format = format_named(*name);
			struct packing model = model_of(
				request,
				format->dialect || !(*output)->whole ? *output : (*output)->whole,
				batch);

			if (format->dialect || output == request->outputs.v)
				package_file_start(&batch->v[batch->n++], &model, format);
			batch->progress.total += format->dialect ? size : 0;
		}
		total += size;
	}
	log_progress("packing");
	if (request->outputs.n > 1 && batch->installable && store_is_released(request->store))
		TRY(number_together(arena, batch->v, batch->n));

	unsigned threads = request->formats.n > request->jobs ? request->formats.n : request->jobs;

	return parallel_for(batch->n,
	                    request->jobs > 1 && total > SIDE_BY_SIDE_SIZE
	                            ? (threads < batch->n ? threads : batch->n)
	                            : 1,
	                    write_one, batch);
}

// If one cannot get its name, those before it lose theirs again.
static struct error *place_all(const struct batch *batch, struct superseded *superseded)
{
	vec_each (file, batch) {
		struct error *error = package_file_commit(file, superseded);

		if (!error)
			continue;
		while (file-- > batch->v)
			if (file->packing.sink && !file->unchanged &&
			    file->packing.output->siblings.n)
				unlink(path_join(superseded->arena, file->packing.folder,
				                 file->packing.path));
		return error;
	}
	return NULL;
}

static struct error *commit(struct pack_request *request, const struct batch *batch,
                            struct superseded *superseded)
{
	struct arena *arena = superseded->arena;
	bool release = store_is_released(request->store);
	struct succession succession = {0};

	TRY(place_all(batch, superseded));
	strv_extend(arena, &succession.current, &request->current);
	vec_each (file, batch) {
		const char *path = arena_strdup(arena, file->packing.path);

		for (size_t i = 0; i < request->formats.n; i++)
			if (streq(request->formats.v[i], file->format->name))
				vec_push(arena, &request->paths[i], path);
		vec_push(arena, &succession.current, path);
		if (!file->unchanged)
			vec_push(arena, &request->changed, path);
		if (release)
			TRY(published_remember(request->store->folder, path, file->packing.output));
	}
	if (release)
		return NULL;
	vec_each (output, &request->outputs) {
		struct packing model = model_of(request, *output, (struct batch *)batch);

		succession.model = &model;
		memset(succession.contents, 0, sizeof(succession.contents));
		vec_each (file, batch)
			if (file->packing.output == *output && file->format->dialect)
				succession.contents[format_family(file->format)] =
					file->packing.info.content;
		TRY(supersede(&succession, superseded));
	}
	return supersede_earlier(&succession, &request->outputs.v[0]->machine, &request->earlier,
	                         superseded);
}

struct error *store_pack(struct arena *arena, struct pack_request *request, audit *findings,
                         int *lock)
{
	unsigned families = formats_families(&request->formats);
	size_t count = request->outputs.n * request->formats.n;
	autoerror struct error *refusal = NULL;

	vec_each (output, &request->outputs)
		refusal = refusal ? refusal : output_check(*output, families);

	CLEANUP(batch_free)
	struct batch batch = {arena_array(arena, struct package_file, count),
	                      .installable = !refusal};

	request->paths = arena_array(arena, strv, request->formats.n);
	TRY(write_all_files(arena, request, &batch));
	TRY(error_take(&refusal));

	if (store_is_released(request->store))
		TRY(admit_files(request, batch.v, batch.n));
	vec_each (file, &batch) {
		vec_each (finding, &file->packing.findings) {
			finding->family = file->format->dialect->name;
			audit_add_once(arena, findings, finding);
		}
	}
	if (families)
		TRY(clashes_find(arena, request, findings, lock));
	TRY(findings_judge(request->build, request->store->strict, findings));
	if (families)
		TRY(clashes_claim(request));

	struct superseded superseded = {arena, request->store->folder, request->build->name};
	struct error *error = commit(request, &batch, &superseded);

	superseded_tell(&superseded);
	request->removed = superseded.paths;
	return error;
}
