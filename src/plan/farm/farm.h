// SPDX-License-Identifier: GPL-2.0-or-later
// One run over a plan: what each package needs done, and what became of it.
#pragma once

#include "fetch/fetch.h"
#include "plan/cache/cache.h"
#include "plan/cache/toolchain.h"
#include "plan/plan.h"
#include "plan/result.h"
#include "util/log.h"

#define FARM_UP_TO_DATE "up to date"

// In rising order of work.
enum need {
	NEED_NOTHING,
	NEED_CHECK, // it is current, but another build will read its cached image
	NEED_PACK,  // it is cached, but the output folder lacks something
	NEED_BUILD,
};

struct task {
	const struct step *step;
	struct result *result;
	const struct error *error; // why it cannot be built, or NULL
	downloads downloads;

	enum need need;
	const char *reason;
	bool certain;  // it will be built, whatever its dependencies turn out to be
	bool force;    // a cached result will not do
	bool fetched;  // its downloads were checked in this run
	double weight; // the seconds that its last build took, or 0

	const char *culprit; // the failed package, this or one that it needs, or NULL

	bool known;    // `entry` is its result
	bool verified; // the entry's content was checked in this run
	struct cache_entry entry;

	// The key is made of these, the farm's parts, and the results of the dependencies.
	key_parts tree_parts, chosen_parts, source_parts;
	const char *extra;             // what src_fetch_extra got, or NULL
	struct key_part as_dependency; // its part in other keys; the value is NULL unless `known`
};

// How a run is shown. All are called in the parent.
struct farm_observer {
	// What the task's process does now; NULL when it has none any more.
	void (*activity)(void *context, const struct task *task, const char *text);
	void (*message)(void *context, const struct task *task, enum log_level level,
	                const char *text);
	// A piece of the log, only with --verbose.
	void (*output)(void *context, const struct task *task, const char *text);
	void (*finished)(void *context, const struct task *task);
	// Before each wait. Returns the milliseconds after which to call again, or -1.
	int (*idle)(void *context);
	void *context;
};

struct farm {
	struct arena *arena;
	const struct workspace *workspace;
	const struct settings *settings;
	const struct plan *plan;
	// Both in the order of the plan.
	VEC(struct task) tasks;
	struct result *results;

	key_parts parts; // in every key
	struct toolchain toolchain;
	const char *pack_settings; // stands for all that changes packages but not images

	struct farm_observer observer;
	const char *stopped; // why nothing more is started, or NULL
	int signal;          // that interrupted the run, or 0
};

// Works out what each step needs, from the cache and the output folder. Starts no process.
MUST_CHECK struct error *farm_open(struct arena *arena, const struct workspace *workspace,
                                   const struct plan *plan, struct farm *farm);
struct task *farm_task(const struct farm *farm, const struct step *step);

// Works out a task's need anew, after its dependencies or its sources have become known.
void farm_decide(struct farm *farm, struct task *task);
// Reads the hashes of the task's sources again.
void farm_read_sources(struct farm *farm, struct task *task);
// The parts that do not depend on the host or on other packages.
key_parts farm_own_key(struct arena *arena, const struct task *task);
key_parts farm_key(struct arena *arena, const struct farm *farm, const struct task *task);
// What decides the bytes of a task's packages.
struct sha256 farm_origin(const struct farm *farm, const struct task *task);
// Whether src_fetch_extra must run to learn if the task is current.
bool farm_follows_upstream(const struct farm *farm, const struct task *task);
void farm_set_entry(struct farm *farm, struct task *task, const struct cache_entry *entry);

// Ends a task, and tells the observer. The caller has filled in the rest of its result.
void farm_finish(struct farm *farm, struct task *task, enum result_status status,
                 const char *reason);
void farm_fail(struct farm *farm, struct task *task, const char *phase, const struct error *error);
// For a task that has a culprit, or that the run stopped short of.
void farm_skip(struct farm *farm, struct task *task);
// Skips all that has no result yet.
void farm_skip_rest(struct farm *farm);
void farm_interrupt(struct farm *farm, int signal);
