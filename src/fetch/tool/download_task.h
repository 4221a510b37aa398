// SPDX-License-Identifier: GPL-2.0-or-later
// Getting one file: its lock, its sources in turn, retries, and the checks before it gets its name.
#pragma once

#include "fetch/digest.h"
#include "fetch/local.h"
#include "fetch/tool/attempt.h"

// What holds for every download.
struct download_policy {
	const char *distdir;
	bool offline;
	struct local_policy local;
};

enum download_task_state {
	DOWNLOAD_WAITING, // for its turn, for a retry, or for another process
	DOWNLOAD_RUNNING, // attempt.handle is to be driven
	DOWNLOAD_OVER,    // the result has been reported
};

struct download_task {
	const struct download_policy *policy;
	size_t number; // in the request
	const char *name;
	const struct digest *expected; // or NULL
	strv urls;
	const char *folder;
	strv listed; // this and the next two: as in struct transfer
	bool manual;
	const char *update;

	enum download_task_state state;
	double not_before; // in monotonic_seconds()
	struct partial partial;
	struct attempt attempt;
	int local_file;
	bool announced_wait, kept_offline;

	size_t source;                // the index of the URL whose turn it is
	unsigned attempts, fruitless; // at that URL
	bool own_bytes;               // the partial file is from that URL, in this run
	strv faults;                  // why each earlier URL failed
	const char *advice;
	struct arena arena;
};

struct download_task download_task_new(const struct download_policy *policy, size_t number,
                                       const char *name);
// Moves a waiting task on. It may be in any state afterwards.
void download_task_start(struct download_task *task);
// Takes the end of a running attempt, whose handle is in no multi handle any more.
void download_task_finish(struct download_task *task, CURLcode code);
void download_task_free(struct download_task *task);
