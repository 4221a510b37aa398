// SPDX-License-Identifier: GPL-2.0-or-later
// Slurm does the queueing, placing and requeueing. This only submits jobs and follows them.
#include "plan/slurm.h"

#include "plan/output.h"
#include "plan/slurm_job.h"
#include "plan/slurm_queue.h"
#include "report/log_tail.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/interrupt.h"
#include "util/path.h"
#include "util/str.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

enum {
	MOST_QUEUED = 1000, // Slurm holds 10,000 jobs of all users by default
	SUBMITTED_AT_ONCE = 100,
	COMPLAINT_LINES = 3,
	OUTAGE_SECONDS = 600, // how long the controller may be out of reach
	CANCEL_SECONDS = 60,  // how long cancelled jobs may take to end
};

// The controller is asked rarely in a long run, at a cost of at most a twentieth of its time.
static const double shortest_pause = 0.2, longest_pause = 10, pause_share = 0.05;

struct job {
	struct task *task;
	const char *id;      // Slurm's, once submitted
	const char *culprit; // the failed package for whose sake it is skipped
	bool shown;          // as running
};

struct run {
	struct farm *farm;
	struct arena *arena;
	VEC(struct job) jobs; // in the order of the plan
	const char *folder;   // for the jobs' standard streams; its name marks the jobs too
	size_t queued;        // submitted, and without a result
	bool more_to_submit;
	const char *stopped; // why nothing more is started, or NULL
	struct map warned;   // the reasons for waiting that were told
	double started, last_heard;
	sigset_t signals;
};

static bool is_open(const struct job *job)
{
	return job->task->result->status == RESULT_PENDING;
}

static struct job *job_of(const struct run *run, const struct step *step)
{
	return &run->jobs.v[step->index];
}

static const char *stream_path(struct arena *arena, const struct run *run, const struct job *job,
                               const char *stream)
{
	return arena_printf(arena, "%s/%zu.%s", run->folder, job->task->step->index, stream);
}

static void show(struct run *run, struct job *job, const char *text)
{
	const struct farm_observer *observer = &run->farm->observer;

	if (job->shown != (text != NULL))
		observer->activity(observer->context, job->task, text);
	job->shown = text != NULL;
}

// To be called when a job's task has its result.
static void note_result(struct run *run, struct job *job)
{
	const struct result *result = job->task->result;

	run->queued -= job->id != NULL;
	if (result->status != RESULT_FAILED)
		return;
	job->culprit = result->id;
	if (!run->farm->settings->keep_going && !run->stopped)
		run->stopped =
			arena_printf(run->farm->arena, "not started, since %s failed", result->id);
}

static void finish(struct run *run, struct job *job, enum result_status status, const char *reason)
{
	show(run, job, NULL);
	farm_finish(run->farm, job->task, status, reason);
	note_result(run, job);
}

static void fail(struct run *run, struct job *job, const char *phase, const struct error *error)
{
	show(run, job, NULL);
	farm_fail(run->farm, job->task, phase, error);
	note_result(run, job);
}

static void fail_unanswered(struct run *run, struct job *job, const struct slurm_job *seen)
{
	struct arena *arena = run->farm->arena;
	struct result *result = job->task->result;
	strv complaint = log_tail(arena, stream_path(arena, run, job, "err"), COMPLAINT_LINES);
	const char *log =
		path_join(arena, run->farm->settings->output, output_log_name(arena, result->id));
	bool began = file_exists(stream_path(arena, run, job, "out"));
	struct error *error = error_new("Slurm job %s %s%s%s", job->id,
	                                slurm_describe_end(seen ? seen->state : NULL),
	                                complaint.n ? ": " : "", strv_join(arena, &complaint, " "));

	if (!began && seen && streq(seen->state, "FAILED"))
		error = error_advise(error, "every node must see %s", run->farm->settings->output);
	else
		error = error_advise(error, "run exbuild again to go on from what finished");
	if (seen && *seen->node)
		result->node = arena_strdup(arena, seen->node);
	result->log = began && file_exists(log) ? log : NULL;
	fail(run, job, "slurm", error_keep(arena, error));
}

// `seen` is NULL if Slurm has forgotten the job. Its answer still counts then.
static void conclude(struct run *run, struct job *job, const struct slurm_job *seen)
{
	autoarena struct arena scratch = {0};
	const char *answer = stream_path(&scratch, run, job, "out");

	show(run, job, NULL);
	if (slurm_job_take_answer(run->farm, job->task, answer))
		note_result(run, job);
	else if (run->farm->signal || (run->stopped && !file_exists(answer)))
		finish(run, job, RESULT_SKIPPED, run->stopped);
	else
		fail_unanswered(run, job, seen);
}

static void follow_waiting(struct run *run, struct job *job, const struct slurm_job *seen)
{
	const struct farm_observer *observer = &run->farm->observer;

	show(run, job, NULL);
	if (slurm_wait_is_endless(seen)) {
		struct error *error = error_advise(
			error_new("Slurm job %s can never start: %s", job->id, seen->reason),
			"ask for less with --slurm-cpus or --slurm-memory, or name another "
			"--slurm-partition");

		fail(run, job, "slurm", error_keep(run->farm->arena, error));
	} else if (!slurm_wait_is_usual(seen) && !map_has(&run->warned, seen->reason)) {
		map_put(run->arena, &run->warned, arena_strdup(run->arena, seen->reason), job);
		observer->message(
			observer->context, job->task, LOG_WARNING,
			arena_printf(run->arena, "Slurm job %s waits: %s", job->id, seen->reason));
	}
}

static void follow_active(struct run *run, struct job *job, const struct slurm_job *seen)
{
	if (job->shown)
		return;
	job->task->result->start = result_clock();
	show(run, job, arena_printf(run->arena, "job %s on %s", job->id, seen->node));
}

static bool needs_job(const struct task *task)
{
	return task->need >= NEED_PACK;
}

// Dependencies come first in the plan, so one pass carries a failure to all that it affects.
static void follow(struct run *run, struct job *job, const struct map *listed)
{
	const struct slurm_job *seen = job->id ? map_get(listed, job->id) : NULL;
	bool unblocked = true;

	vec_each (step, &job->task->step->after) {
		unblocked &= !is_open(job_of(run, *step));
		if (!job->culprit)
			job->culprit = job_of(run, *step)->culprit;
	}
	if (job->culprit)
		finish(run, job, RESULT_SKIPPED,
		       arena_printf(run->farm->arena, "it needs %s, which failed", job->culprit));
	else if (!needs_job(job->task))
		finish(run, job, RESULT_CACHED, job->task->reason);
	else if (!job->id && run->stopped)
		finish(run, job, RESULT_SKIPPED, run->stopped);
	else if (seen && seen->stage == SLURM_WAITING)
		follow_waiting(run, job, seen);
	else if (seen && seen->stage == SLURM_ACTIVE)
		follow_active(run, job, seen);
	// Slurm may show a job as cancelled before it shows that its dependency failed.
	else if (job->id && unblocked)
		conclude(run, job, seen);
}

static void follow_all(struct run *run, const struct map *listed)
{
	vec_each (job, &run->jobs)
		if (is_open(job))
			follow(run, job, listed);
}

static struct error *submit(struct run *run, struct job *job)
{
	autoarena struct arena scratch = {0};
	struct slurm_submission submission = {
		.name = job->task->result->id,
		.mark = path_base(run->folder),
		.script = slurm_job_script(&scratch, run->farm, job->task),
		.output = stream_path(&scratch, run, job, "out"),
		.errors = stream_path(&scratch, run, job, "err"),
	};
	const char *id;

	vec_each (step, &job->task->step->after)
		if (is_open(job_of(run, *step)))
			vec_push(&scratch, &submission.after, job_of(run, *step)->id);
	TRY(slurm_submit(run->arena, run->farm->settings, &submission, &id));
	job->id = id;
	run->queued++;
	return NULL;
}

// Returns true once a signal has come.
static bool pause_for(struct run *run, double seconds)
{
	struct timespec time = {(time_t)seconds, (long)((seconds - (double)(time_t)seconds) * 1e9)};
	int number = sigtimedwait(&run->signals, NULL, &time);

	if (number > 0 && !run->farm->signal) {
		run->farm->signal = number;
		run->stopped = "interrupted";
	}
	return run->farm->signal != 0;
}

static struct error *submit_some(struct run *run)
{
	size_t submitted = 0;

	run->more_to_submit = false;
	vec_each (job, &run->jobs) {
		if (!is_open(job) || job->id)
			continue;
		if (pause_for(run, 0) || run->stopped || run->queued >= MOST_QUEUED)
			break;
		if ((run->more_to_submit = submitted++ == SUBMITTED_AT_ONCE))
			break;

		autoerror struct error *refusal = submit(run, job);

		// Ctrl-C reaches sbatch too.
		if (refusal && (pause_for(run, 0) || (run->queued && slurm_queue_is_full(refusal))))
			break;
		TRY(error_wrap(error_take(&refusal), "cannot submit %s", job->task->result->id));
	}
	return NULL;
}

// Slurm would cancel the dependents of a failure too, but only at its next sweep.
static void cancel_unwanted(const struct run *run, const struct map *listed)
{
	autoarena struct arena scratch = {0};
	strv finished = {0}, unstarted = {0};

	vec_each (job, &run->jobs) {
		const struct slurm_job *seen = job->id ? map_get(listed, job->id) : NULL;

		if (seen && seen->stage != SLURM_ENDED && !is_open(job))
			vec_push(&scratch, &finished, job->id);
		else if (seen && seen->stage == SLURM_WAITING && run->stopped)
			vec_push(&scratch, &unstarted, job->id);
	}
	// What is not cancelled now is listed again next time.
	error_free(slurm_cancel(&finished, false));
	error_free(slurm_cancel(&unstarted, true));
}

static struct error *look_at_queue(struct run *run)
{
	autoarena struct arena scratch = {0};
	struct map listed;
	autoerror struct error *error = slurm_list(&scratch, &listed);

	if (!error) {
		run->last_heard = monotonic_seconds();
		follow_all(run, &listed);
		cancel_unwanted(run, &listed);
	} else if (monotonic_seconds() - run->last_heard > OUTAGE_SECONDS) {
		return error_wrap(error_take(&error), "cannot follow the Slurm jobs");
	} else if (!pause_for(run, 0) && !map_has(&run->warned, "squeue")) {
		map_put(run->arena, &run->warned, "squeue", run);
		log_warning("%s; trying for up to %d minutes", error->message, OUTAGE_SECONDS / 60);
	}
	return NULL;
}

// Keeps the status lines alive meanwhile.
static void wait_for_next_look(struct run *run)
{
	const struct farm_observer *observer = &run->farm->observer;
	double now = monotonic_seconds(), pause = (now - run->started) * pause_share;
	double until = now + (pause < shortest_pause  ? shortest_pause
	                      : pause > longest_pause ? longest_pause
	                                              : pause);

	while ((pause = until - monotonic_seconds()) > 0) {
		double drawing = observer->idle(observer->context) / 1000.0;

		if (pause_for(run, drawing >= 0 && drawing < pause ? drawing : pause))
			return;
	}
}

static struct error *run_until_idle(struct run *run)
{
	for (;;) {
		TRY(submit_some(run));
		if (!run->queued || run->farm->signal)
			return NULL;
		if (!run->more_to_submit)
			wait_for_next_look(run);
		TRY(look_at_queue(run));
	}
}

// By their mark too, since an sbatch that was interrupted may have submitted its job.
static strv live_jobs(struct arena *arena, const struct run *run, const struct map *listed)
{
	struct map own = {0};
	strv ids = {0};

	vec_each (job, &run->jobs)
		if (job->id)
			map_put(arena, &own, job->id, job);
	map_each (entry, listed) {
		const struct slurm_job *seen = entry->value;

		if (seen->stage != SLURM_ENDED &&
		    (map_has(&own, seen->id) || streq(seen->mark, path_base(run->folder))))
			vec_push(arena, &ids, seen->id);
	}
	return ids;
}

static struct error *empty_queue(struct run *run)
{
	for (double start = monotonic_seconds();; pause_for(run, shortest_pause)) {
		autoarena struct arena scratch = {0};
		struct map listed;

		TRY(slurm_list(&scratch, &listed));

		strv live = live_jobs(&scratch, run, &listed);

		if (!live.n) {
			follow_all(run, &listed);
			return NULL;
		}
		if (monotonic_seconds() - start > CANCEL_SECONDS)
			return error_new("%zu of them have not ended", live.n);
		// A job that ends by itself meanwhile makes scancel complain.
		error_free(slurm_cancel(&live, false));
	}
}

static struct error *run_jobs(struct run *run)
{
	const char *output = run->farm->settings->output;
	// With this prefix, a later run sweeps the folder up if this one is killed.
	char *folder = path_join(run->arena, output, NEW_FILE_PREFIX "slurm.XXXXXX");

	TRY(slurm_queue_open());
	if (!(run->folder = mkdtemp(folder)))
		return error_errno("cannot make a folder in %s", output);

	struct error *error = run_until_idle(run);

	if (!run->stopped)
		run->stopped = "not started";

	autoerror struct error *left = empty_queue(run);

	if (left && (run->queued || !error))
		log_warning("Slurm may still hold jobs of this run, so look at `squeue --me`: %s",
		            left->message);
	error_free(folder_remove(folder));
	return error;
}

struct error *slurm_run(struct farm *farm)
{
	autoarena struct arena arena = {0};
	struct run run = {.farm = farm, .arena = &arena};
	struct error *error = NULL;
	sigset_t callers_mask;
	bool work = false;

	run.started = run.last_heard = monotonic_seconds();
	run.signals = interrupts_block(&callers_mask);
	vec_each (task, &farm->tasks)
		vec_push(&arena, &run.jobs, (struct job){.task = task});
	vec_each (job, &run.jobs)
		if (job->task->error)
			fail(&run, job, "plan", job->task->error);
	follow_all(&run, &(struct map){0});
	vec_each (job, &run.jobs)
		work |= is_open(job);
	if (work)
		error = run_jobs(&run);
	vec_each (job, &run.jobs)
		if (is_open(job))
			finish(&run, job, RESULT_SKIPPED,
			       run.stopped ? run.stopped : "not started");
	sigprocmask(SIG_SETMASK, &callers_mask, NULL);
	return error;
}
