// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/tell.h"

#include "util/error_record.h"
#include "util/file.h"

#include <pthread.h>
#include <stdio.h>

void tell_record(const struct teller *teller, const struct buf *record)
{
	static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

	pthread_mutex_lock(&mutex);
	// Without a parent, this process is about to be killed.
	error_free(write_all(teller->channel, record->data, record->size, "to the scheduler"));
	pthread_mutex_unlock(&mutex);
}

// For what is said outside the phases: the audit, or why a download failed.
static void add_to_log(const struct teller *teller, const char *text)
{
	if (teller->log >= 0)
		dprintf(teller->log, JOB_LOG_MARK "%s\n", text);
}

void tell_message(void *teller, enum log_level level, const char *text)
{
	if (level == LOG_PROGRESS) {
		TELL(teller, "activity", text);
		return;
	}
	TELL(teller, "message", (char[]){(char)('0' + level), '\0'}, text);
	if (((const struct teller *)teller)->log_messages)
		add_to_log(teller, text);
}

void tell_phase(void *teller, const char *phase)
{
	TELL(teller, "phase", phase);
}

void tell_output(void *teller, const char *bytes, size_t size)
{
	autobuf struct buf text = {0};

	for (size_t i = 0; i < size; i++)
		if (bytes[i])
			buf_putc(&text, bytes[i]);
	TELL(teller, "output", buf_text(&text));
}

void tell_error(const struct teller *teller, const struct error *error)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf record = {0};

	add_to_log(teller, error_text(&scratch, error));
	error_record_add(&record, error);
	tell_record(teller, &record);
}
