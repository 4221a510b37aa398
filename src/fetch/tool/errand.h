// SPDX-License-Identifier: GPL-2.0-or-later
// Getting one file: its lock, its sources in turn, retries, and the checks before it gets its name.
#pragma once

#include "fetch/digest.h"
#include "fetch/tool/attempt.h"
#include "fetch/tool/local.h"

// What holds for every download.
struct rules {
	const char *distdir;
	bool offline;
	struct local_rules local;
};

enum errand_state {
	ERRAND_WAITING, // for its turn, for a retry, or for another process
	ERRAND_RUNNING, // attempt.handle is to be driven
	ERRAND_OVER,    // the result has been reported
};

struct errand {
	const struct rules *rules;
	size_t number; // in the request
	const char *name;
	const struct digest *expected; // or NULL
	strv urls;

	enum errand_state state;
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

struct errand errand_new(const struct rules *rules, size_t number, const char *name);
// Moves a waiting errand on. It may be in any state afterwards.
void errand_start(struct errand *errand);
// Takes the end of a running attempt, whose handle is in no multi handle any more.
void errand_finish(struct errand *errand, CURLcode code);
void errand_free(struct errand *errand);
