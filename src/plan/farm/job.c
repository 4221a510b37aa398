// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/job.h"

#include "plan/cache/inputs.h"
#include "plan/cache/lock.h"
#include "plan/cache/sources.h"
#include "plan/farm/deliver.h"
#include "plan/farm/disk.h"
#include "plan/farm/output.h"
#include "plan/farm/tell.h"
#include "plan/workplace.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

struct job {
	struct arena *arena;
	struct farm *farm;
	struct task *task;
	const struct settings *settings;
	struct teller teller;
	const int *jobserver;

	struct workplace workplace;
	const char *log_path;
	int extra_lock;
	strv dependencies; // image roots
	key_parts key;
	struct cache_content content;
	bool damaged; // the cached result was found to be
	bool built;
};

static struct error *open_log(struct job *job)
{
	struct run_request *request = &job->workplace.request;

	job->log_path = path_join(job->arena, job->settings->output,
	                          output_log_name(job->arena, job->task->result->id));
	TRY(folder_make(path_folder(job->arena, job->log_path)));
	// ext4 would write a truncated file out as soon as it is closed.
	if (!request->resume)
		unlink(job->log_path);
	job->teller.log = open(
		job->log_path,
		O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | (request->resume ? 0 : O_TRUNC), 0666);
	if (job->teller.log < 0)
		return error_errno("cannot create %s", job->log_path);
	TELL(&job->teller, "log", job->log_path);
	request->log = job->teller.log;
	request->jobserver[0] = job->jobserver[0];
	request->jobserver[1] = job->jobserver[1];
	request->on_phase = tell_phase;
	request->on_output = job->settings->verbose ? tell_output : NULL;
	request->context = &job->teller;
	return NULL;
}

// pkg_nofetch may say how to get a file. Its words go to the log, whose end a failure shows.
static struct error *run_nofetch(struct job *job)
{
	struct run_request *request = &job->workplace.request;
	struct run_result result = {0};

	if (job->workplace.lock < 0)
		TRY(workplace_lock(job->farm, job->task, &job->workplace));
	if (job->teller.log < 0)
		TRY(open_log(job));
	if (!recipe_defines_phase(request->recipe, "nofetch"))
		return NULL;
	request->on_phase = NULL;
	TRY(folder_make(request->folder));
	return run_phase(job->arena, request, "nofetch", &result);
}

static struct error *fetch(struct job *job)
{
	if (job->task->fetched || !job->task->downloads.n)
		return NULL;
	tell_phase(&job->teller, "fetch");

	struct error *error = downloads_fetch(job->farm->workspace, &job->task->downloads);

	if (error && error->code == ENOENT) {
		autoerror struct error *also = run_nofetch(job);

		if (also)
			log_error(also);
	}
	if (!error)
		farm_read_sources(job->farm, job->task);
	return error;
}

// The scheduler has most dependencies checked beforehand, but cannot foresee every build.
static struct error *find_dependencies(struct job *job)
{
	steps visible = plan_visible(job->arena, job->task->step);

	vec_each (step, &visible) {
		const struct task *task = farm_task(job->farm, *step);
		struct error *damage =
			task->verified ? NULL : cache_verify(job->farm->workspace, &task->entry);

		if (damage) {
			cache_forget(job->settings, &task->entry);
			return error_advise(error_wrap(damage, "the cached result of %s is damaged",
			                               task->result->id),
			                    "run exbuild again to rebuild it");
		}
		vec_push(job->arena, &job->dependencies,
		         cache_image(job->arena, job->settings, &task->entry));
	}
	return NULL;
}

// Whether the cache has a sound result for what is known now. If so, it is the job's content.
static bool take_cached(struct job *job)
{
	struct cache_entry entry;

	job->key = farm_key(job->arena, job->farm, job->task);
	if (job->task->force || !key_hash(&job->key, &entry.key) ||
	    !cache_find(job->settings, &entry))
		return false;
	log_progress("reading the cached result");

	autoerror struct error *damage = cache_read(job->arena, job->farm->workspace, &entry,
	                                            &job->dependencies, &job->content);

	if (!damage) {
		farm_set_entry(job->farm, job->task, &entry);
		return true;
	}
	image_cleanup(&job->content.image);
	if (!job->damaged) {
		log_warning("the cached result is damaged: %s", error_message(job->arena, damage));
		TELL(&job->teller, "reason", "its cached result was damaged");
	}
	job->damaged = true;
	return false;
}

static struct error *fetch_extra(struct job *job, const char **revision)
{
	const struct run_request *request = &job->workplace.request;
	key_parts own = farm_own_key(job->arena, job->task);
	struct run_result result = {0};

	if (!recipe_defines_phase(request->recipe, "fetch_extra"))
		return NULL;
	// All versions fetch into one folder, which must stay as it is until this one is built.
	TRY(lock_exclusive(arena_printf(job->arena, "%s/" CACHE_LOCKS "/%s",
	                                job->settings->cache_dir, request->recipe->file->package),
	                   "the build of another version", &job->extra_lock));
	if (request->resume) {
		job->task->extra = "as before";
		return NULL;
	}
	TRY(run_phase(job->arena, request, "fetch_extra", &result));
	*revision = result.facts.scm_revision;
	return sources_note_extra(
		job->arena, job->settings, &own, *revision,
		run_extra_folder(job->arena, job->settings, request->recipe->file),
		&job->task->extra);
}

// A long run reads a recipe hours before it builds it, and the build sees the tree as it is then.
static bool inputs_were_edited(struct job *job)
{
	const struct task *task = job->task;
	autoloader struct loader *loader = loader_new(job->arena, job->farm->workspace);
	const struct recipe *recipe;
	autoerror struct error *error = loader_load_one(loader, task->step->recipe->file, &recipe);
	key_parts before = {0}, now = {0};

	if (error || recipe->error || (error = inputs_add_recipe(job->arena, recipe, &now)))
		return true;
	sources_add(job->arena, job->settings, recipe, &task->downloads, &now);
	key_extend(job->arena, &before, &task->tree_parts);
	key_extend(job->arena, &before, &task->source_parts);
	return key_explain(job->arena, &before, &now, true) != NULL;
}

// A result that its key does not fully describe serves this run, and no other finds it.
static struct error *store(struct job *job)
{
	const struct run_request *request = &job->workplace.request;
	struct cache_entry entry;

	tell_phase(&job->teller, "store");
	TRY(cache_read_build(job->arena, request->workspace, request->folder, &job->dependencies,
	                     &job->content));
	if (request->resume)
		key_add(job->arena, &job->key, PART_TAINT, "was resumed");
	else if (inputs_were_edited(job))
		key_add(job->arena, &job->key, PART_TAINT, "had its inputs edited while it ran");
	if (!key_hash(&job->key, &entry.key))
		return error_new("cannot read the sources in %s", job->settings->distdir);
	TRY(workplace_set_resumable(&job->workplace, false));
	TRY(cache_publish(job->arena, request->workspace, request->folder, job->log_path,
	                  &job->content, &entry));
	farm_set_entry(job->farm, job->task, &entry);
	job->built = job->teller.log_messages = true;
	return NULL;
}

static struct error *prepare(struct job *job)
{
	struct run_request *request = &job->workplace.request;
	bool resume = job->settings->mode == MODE_RESUME && job->task->step->target;

	request->resume = resume && workplace_resumable(&job->workplace);
	if (resume && !request->resume)
		log_note("there is no failed build to resume, so it starts afresh");
	if (request->resume)
		TELL(&job->teller, "reason", "resumed");
	TRY(open_log(job));
	TRY(fetch(job));
	tell_phase(&job->teller, "stage");
	if (!request->resume)
		TRY(workplace_empty(&job->workplace));
	return workplace_stage(job->farm, job->task, &job->workplace);
}

static struct error *build(struct job *job)
{
	struct run_result result = {0};
	const char *revision = NULL;

	TRY(workplace_lock(job->farm, job->task, &job->workplace));
	// Another exbuild may have built it since the run was planned.
	farm_read_sources(job->farm, job->task);
	if (!farm_follows_upstream(job->farm, job->task) && take_cached(job))
		return NULL;
	TRY(prepare(job));
	TRY(fetch_extra(job, &revision));
	if (take_cached(job))
		return NULL;
	TRY(workplace_set_resumable(&job->workplace, true));
	TRY(run_build(job->arena, &job->workplace.request, &result));
	job->content = (struct cache_content){.facts = result.facts};
	if (!result.facts.scm_revision)
		job->content.facts.scm_revision = revision;
	return store(job);
}

static struct error *deliver(struct job *job, double seconds)
{
	struct task *task = job->task;
	struct cache_latest latest = cache_recall(job->arena, job->settings, task->step->recipe);

	latest.key = job->key;
	if (job->built)
		latest.seconds = seconds;
	TRY(cache_note(job->settings, task->step->recipe, &latest));
	tell_phase(&job->teller, "pack");
	if (!job->built) {
		close_fd(&job->teller.log);
		TRY(deliver_log(job->farm, task));
		TELL(&job->teller, "log", task->result->log);
	}
	TRY(deliver_packages(job->farm, task, &job->content, job->built));
	vec_each (path, &task->result->packages)
		TELL(&job->teller, "package", *path);
	return NULL;
}

static struct error *make(struct job *job)
{
	struct task *task = job->task;
	double start = monotonic_seconds();
	bool sound = task->need == NEED_CHECK && take_cached(job);

	if (!sound) {
		TRY(find_dependencies(job));
		if (task->need != NEED_PACK || !take_cached(job))
			TRY(build(job));

		autoerror struct error *error = deliver(job, monotonic_seconds() - start);

		// The image is in the cache now, so there is nothing left to look at or to resume.
		if (job->log_path && (job->built || !error))
			error_free(workplace_empty(&job->workplace));
		TRY(error_take(&error));
	}
	TELL(&job->teller, "entry", task->entry.key.hex, task->entry.digest.hex);
	TELL(&job->teller, job->built ? "built" : "cached");
	return NULL;
}

void job_run(struct farm *farm, struct task *task, enum job_kind kind, int channel,
             const int jobserver[2])
{
	struct job job = {
		.arena = farm->arena,
		.farm = farm,
		.task = task,
		.settings = farm->settings,
		.teller = {.channel = channel, .log = -1},
		.jobserver = jobserver,
		.workplace = WORKPLACE,
		.extra_lock = -1,
	};

	log_redirect(tell_message, &job.teller);

	autoerror struct error *error = kind == JOB_FETCH ? fetch(&job) : make(&job);

	if (error)
		tell_error(&job.teller, error = disk_blame(job.settings, error));
	else if (kind == JOB_FETCH)
		TELL(&job.teller, "fetched");
	log_redirect(NULL, NULL);
	image_cleanup(&job.content.image);
	close_fd(&job.teller.log);
	close_fd(&job.extra_lock);
	workplace_close(&job.workplace);
}
