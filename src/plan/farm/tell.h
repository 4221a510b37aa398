// SPDX-License-Identifier: GPL-2.0-or-later
// A job's side of the pipe to its parent, and its log.
//
// The process tells its parent, as records:
//     activity TEXT | message LEVEL TEXT | output TEXT          at any time
//     log PATH | package PATH | reason TEXT | phase NAME        what is true so far
//     entry KEY DIGEST, and then built or cached                at the end of a success
//     fetched                                                   at the end of JOB_FETCH
//     error MESSAGE FILE LINE ADVICE                            at the end of a failure
#pragma once

#include "util/log.h"
#include "util/record.h"

// Starts the lines that a job itself adds to a log.
#define JOB_LOG_MARK "=== exbuild: "

struct teller {
	int channel;
	int log;           // or -1
	bool log_messages; // the phases are over, so messages go to the log too
};

void tell_record(const struct teller *teller, const struct buf *record);

#define TELL(teller, ...)                                \
	do {                                             \
		autobuf struct buf record_ = {0};        \
		record_add(&record_, __VA_ARGS__, NULL); \
		tell_record(teller, &record_);           \
	} while (0)

// These fit the callbacks of log_redirect() and struct run_request.
void tell_message(void *teller, enum log_level level, const char *text);
void tell_phase(void *teller, const char *phase);
void tell_output(void *teller, const char *bytes, size_t size);

void tell_error(const struct teller *teller, const struct error *error);
