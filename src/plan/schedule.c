// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/schedule.h"

#include "plan/sources.h"
#include "plan/worker.h"
#include "util/interrupt.h"

#include <errno.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
	PARALLEL_FETCHES = 4, // packages; each may have several downloads
	SPREAD_MILLISECONDS = 10,
	ORPHAN_MILLISECONDS = 3000,
};

enum state {
	WAITING, // for dependencies
	TO_FETCH,
	TO_MAKE,
	RUNNING,
	DONE,
	STATE_COUNT,
};

struct node {
	struct task *task;
	enum state state;
	size_t unfinished; // dependencies
	VEC(struct node *) dependents;
	double chain;        // the seconds from its start to the end of all that waits for it
	bool outdated;       // something has changed since its need was decided
	const char *culprit; // the failed package for whose sake it is skipped
};

typedef VEC(struct node *) nodes;

struct scheduler {
	struct farm *farm;
	struct arena *arena;
	struct node *nodes; // in the order of the plan
	nodes by_chain;     // the longest first
	size_t counts[STATE_COUNT];
	nodes unblocked; // those to look at again
	size_t looked_at;
	VEC(struct worker *) workers;
	size_t fetchers;
	struct slots slots;
	const char *stopped; // why nothing more is started, or NULL
	bool orphans;        // a job did not end by itself
	sigset_t callers_mask;
};

static struct node *node_of(const struct scheduler *scheduler, const struct task *task)
{
	return &scheduler->nodes[task->step->index];
}

static void set_state(struct scheduler *scheduler, struct node *node, enum state state)
{
	scheduler->counts[node->state]--;
	scheduler->counts[node->state = state]++;
}

static int by_falling_chain(const void *first, const void *second)
{
	const struct node *a = *(struct node *const *)first, *b = *(struct node *const *)second;

	if (a->chain != b->chain)
		return a->chain > b->chain ? -1 : 1;
	return (a > b) - (a < b);
}

// A package that was never built is taken to be as slow as the others.
static double typical_weight(const struct farm *farm)
{
	double sum = 0, count = 0;

	vec_each (task, &farm->tasks) {
		sum += task->weight;
		count += task->weight > 0;
	}
	return count ? sum / count : 1;
}

static void link_nodes(struct scheduler *scheduler)
{
	const struct farm *farm = scheduler->farm;
	double typical = typical_weight(farm);

	scheduler->nodes = arena_array(scheduler->arena, struct node, farm->tasks.n);
	scheduler->counts[WAITING] = farm->tasks.n;
	vec_each (task, &farm->tasks)
		node_of(scheduler, task)->task = task;
	for (size_t i = farm->tasks.n; i-- > 0;) {
		struct node *node = &scheduler->nodes[i];
		const struct task *task = node->task;

		if (task->need == NEED_BUILD)
			node->chain += task->weight > 0 ? task->weight : typical;
		node->unfinished = task->step->after.n;
		vec_each (step, &task->step->after) {
			struct node *needed = &scheduler->nodes[(*step)->index];

			vec_push(scheduler->arena, &needed->dependents, node);
			if (needed->chain < node->chain)
				needed->chain = node->chain;
		}
		vec_push(scheduler->arena, &scheduler->by_chain, node);
	}
	vec_sort(&scheduler->by_chain, by_falling_chain);
}

// To be called when a node's task has its result.
static void pass_on(struct scheduler *scheduler, struct node *node)
{
	const struct result *result = node->task->result;

	set_state(scheduler, node, DONE);
	if (result->status == RESULT_FAILED) {
		node->culprit = result->id;
		if (!scheduler->farm->settings->keep_going && !scheduler->stopped)
			scheduler->stopped = arena_printf(
				scheduler->farm->arena, "not started, since %s failed", result->id);
	}
	for (size_t i = node->dependents.n; i-- > 0;) {
		struct node *dependent = node->dependents.v[i];

		dependent->outdated |= node->outdated;
		if (!dependent->culprit)
			dependent->culprit = node->culprit;
		if (--dependent->unfinished == 0 || dependent->culprit)
			vec_push(scheduler->arena, &scheduler->unblocked, dependent);
	}
}

static void finish(struct scheduler *scheduler, struct node *node, enum result_status status,
                   const char *reason)
{
	farm_finish(scheduler->farm, node->task, status, reason);
	pass_on(scheduler, node);
}

static void fail(struct scheduler *scheduler, struct node *node, const char *phase,
                 const struct error *error)
{
	farm_fail(scheduler->farm, node->task, phase, error);
	pass_on(scheduler, node);
}

static bool lacks_sources(const struct scheduler *scheduler, const struct task *task)
{
	return task->need == NEED_BUILD && task->certain && !task->fetched &&
	       !sources_present(scheduler->farm->settings, &task->downloads);
}

static void decide_again(struct farm *farm, struct task *task)
{
	bool is_read = task->need != NEED_NOTHING;

	farm_decide(farm, task);
	if (is_read && task->need == NEED_NOTHING)
		task->need = NEED_CHECK;
}

// Moves a node on as far as it goes without a process.
static void look_at(struct scheduler *scheduler, struct node *node)
{
	struct task *task = node->task;

	if (node->state == DONE || node->state == RUNNING)
		return;
	if (node->culprit) {
		finish(scheduler, node, RESULT_SKIPPED,
		       arena_printf(scheduler->farm->arena, "it needs %s, which failed",
		                    node->culprit));
		return;
	}
	if (!node->unfinished && node->outdated && !scheduler->stopped)
		decide_again(scheduler->farm, task);
	if (lacks_sources(scheduler, task))
		set_state(scheduler, node, TO_FETCH);
	else if (node->unfinished)
		set_state(scheduler, node, WAITING);
	else if (task->need == NEED_NOTHING && !(node->outdated && scheduler->stopped))
		finish(scheduler, node, RESULT_CACHED, task->reason);
	else
		set_state(scheduler, node, TO_MAKE);
}

static void look_at_unblocked(struct scheduler *scheduler)
{
	while (scheduler->looked_at < scheduler->unblocked.n)
		look_at(scheduler, scheduler->unblocked.v[scheduler->looked_at++]);
}

static struct error *start_worker(struct scheduler *scheduler, struct worker *worker)
{
	int pipe_ends[2] = {-1, -1};
	struct error *error = NULL;

	if (worker->kind == JOB_MAKE)
		error = slots_take(scheduler->arena, &scheduler->slots, &worker->loan, pipe_ends);
	if (!error)
		error = worker_start(scheduler->farm, worker, pipe_ends, &scheduler->callers_mask);
	if (error)
		slots_release(&scheduler->slots, &worker->loan);
	close_fd(&pipe_ends[0]);
	close_fd(&pipe_ends[1]);
	return error;
}

static void start(struct scheduler *scheduler, struct node *node, enum job_kind kind)
{
	struct farm *farm = scheduler->farm;
	struct worker *worker = arena_new(scheduler->arena, struct worker);

	*worker = (struct worker){.task = node->task, .kind = kind};
	node->task->result->start = result_clock();

	struct error *error = start_worker(scheduler, worker);

	if (error) {
		fail(scheduler, node, "start", error_keep(farm->arena, error));
		return;
	}
	vec_push(scheduler->arena, &scheduler->workers, worker);
	scheduler->fetchers += kind == JOB_FETCH;
	set_state(scheduler, node, RUNNING);
	farm->observer.activity(farm->observer.context, node->task,
	                        kind == JOB_FETCH ? "fetch" : "start");
}

static bool can_start(struct scheduler *scheduler, enum state state)
{
	if (scheduler->stopped || !scheduler->counts[state])
		return false;
	return state == TO_FETCH ? scheduler->fetchers < PARALLEL_FETCHES
	                         : slots_available(&scheduler->slots);
}

static void start_all(struct scheduler *scheduler, enum state state, enum job_kind kind)
{
	struct node **next = scheduler->by_chain.v;

	for (; can_start(scheduler, state); next++) {
		while ((*next)->state != state)
			next++;
		start(scheduler, *next, kind);
	}
}

static void take_outcome(struct scheduler *scheduler, const struct worker *worker)
{
	struct task *task = worker->task;
	struct node *node = node_of(scheduler, task);

	if (worker->error) {
		fail(scheduler, node, worker->phase ? worker->phase : "start", worker->error);
	} else if (worker->kind == JOB_FETCH) {
		task->fetched = node->outdated = true;
		task->result->start = 0;
		farm_read_sources(scheduler->farm, task);
		set_state(scheduler, node, WAITING);
		vec_push(scheduler->arena, &scheduler->unblocked, node);
	} else {
		node->outdated |= worker->built || task->need == NEED_BUILD;
		if (worker->packages.n)
			task->result->packages = worker->packages;
		finish(scheduler, node, worker->built ? RESULT_BUILT : RESULT_CACHED,
		       worker->built ? task->reason : FARM_UP_TO_DATE);
	}
}

// Takes a worker off the list, which moves the last one to its place.
static struct worker *retire(struct scheduler *scheduler, size_t index)
{
	struct farm *farm = scheduler->farm;
	struct worker *worker = scheduler->workers.v[index];

	scheduler->workers.v[index] = scheduler->workers.v[--scheduler->workers.n];
	scheduler->fetchers -= worker->kind == JOB_FETCH;
	worker_reap(farm, worker);
	scheduler->orphans |= !worker->ended;
	slots_release(&scheduler->slots, &worker->loan);
	farm->observer.activity(farm->observer.context, worker->task, NULL);
	return worker;
}

// A killed job loses nothing: all that it writes appears by rename.
static void cancel_workers(struct scheduler *scheduler, bool builds_too)
{
	for (size_t i = scheduler->workers.n; i-- > 0;) {
		const struct worker *worker = scheduler->workers.v[i];
		struct node *node = node_of(scheduler, worker->task);

		if (!builds_too &&
		    !(worker->kind == JOB_FETCH && (scheduler->stopped || node->culprit)))
			continue;
		kill(worker->pid, SIGKILL);
		retire(scheduler, i);
		set_state(scheduler, node, WAITING);
		if (node->culprit)
			vec_push(scheduler->arena, &scheduler->unblocked, node);
	}
}

static int wait_time(struct scheduler *scheduler)
{
	const struct farm_observer *observer = &scheduler->farm->observer;
	int drawing = observer->idle(observer->context);
	// No event tells that a make has put a slot back, so that is looked for when it matters.
	bool lending = slots_spread(&scheduler->slots) &&
	               (scheduler->slots.loans.n > 1 || scheduler->counts[TO_MAKE]);

	return lending && (drawing < 0 || drawing > SPREAD_MILLISECONDS) ? SPREAD_MILLISECONDS
	                                                                 : drawing;
}

static struct error *wait_for_news(struct scheduler *scheduler, int signals)
{
	size_t count = scheduler->workers.n;
	autofree struct pollfd *watched = xcalloc(count + 1, sizeof(*watched));
	struct signalfd_siginfo signal;

	for (size_t i = 0; i <= count; i++)
		watched[i] = (struct pollfd){
			.fd = i < count ? scheduler->workers.v[i]->channel : signals,
			.events = POLLIN,
		};
	if (poll(watched, count + 1, wait_time(scheduler)) < 0)
		return errno == EINTR ? NULL : error_errno("cannot wait for the builds");
	if (watched[count].revents && read(signals, &signal, sizeof(signal)) == sizeof(signal)) {
		scheduler->farm->signal = (int)signal.ssi_signo;
		scheduler->stopped = "interrupted";
		return NULL;
	}
	for (size_t i = count; i-- > 0;)
		if (watched[i].revents && !worker_read(scheduler->farm, scheduler->workers.v[i]))
			take_outcome(scheduler, retire(scheduler, i));
	return NULL;
}

static struct error *run_until_idle(struct scheduler *scheduler, int signals)
{
	while (!scheduler->farm->signal) {
		look_at_unblocked(scheduler);
		cancel_workers(scheduler, false);
		start_all(scheduler, TO_FETCH, JOB_FETCH);
		start_all(scheduler, TO_MAKE, JOB_MAKE);
		if (scheduler->looked_at < scheduler->unblocked.n)
			continue;
		if (!scheduler->workers.n)
			break;
		TRY(wait_for_news(scheduler, signals));
	}
	return NULL;
}

// A sandbox ends by itself when its job is killed. It is then our child, and can be waited for.
static void wait_for_orphans(void)
{
	for (int waited = 0; waited < ORPHAN_MILLISECONDS;) {
		pid_t pid = waitpid(-1, NULL, WNOHANG);

		if (pid < 0)
			return;
		if (pid == 0 && poll(NULL, 0, 1) == 0)
			waited++;
	}
}

struct error *schedule_run(struct farm *farm)
{
	autoarena struct arena arena = {0};
	struct scheduler scheduler = {
		.farm = farm, .arena = &arena, .slots.free = farm->settings->jobs};
	sigset_t interrupts = interrupts_block(&scheduler.callers_mask);
	autoclose int signals = signalfd(-1, &interrupts, SFD_CLOEXEC);

	if (signals < 0)
		return error_errno("cannot watch for signals");
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	link_nodes(&scheduler);
	for (size_t i = 0; i < farm->tasks.n; i++)
		vec_push(&arena, &scheduler.unblocked, &scheduler.nodes[i]);
	vec_each (task, &farm->tasks)
		if (task->error)
			fail(&scheduler, node_of(&scheduler, task), "plan", task->error);

	struct error *error = run_until_idle(&scheduler, signals);

	cancel_workers(&scheduler, true);
	if (scheduler.orphans)
		wait_for_orphans();
	vec_each (task, &farm->tasks)
		if (task->result->status == RESULT_PENDING)
			farm_finish(farm, task, RESULT_SKIPPED,
			            scheduler.stopped ? scheduler.stopped : "not started");
	sigprocmask(SIG_SETMASK, &scheduler.callers_mask, NULL);
	return error;
}
