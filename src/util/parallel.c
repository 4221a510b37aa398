// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

struct loop {
	size_t count;
	parallel_body *body;
	void *context;
	atomic_size_t next;
};

struct runner {
	struct loop *loop;
	unsigned number;
	pthread_t thread;
	struct error *error;
	size_t index;
};

static void *run(void *argument)
{
	struct runner *runner = argument;
	struct loop *loop = runner->loop;

	while (!runner->error && (runner->index = loop->next++) < loop->count)
		runner->error = loop->body(loop->context, runner->index, runner->number);
	if (runner->error)
		loop->next = loop->count;
	return NULL;
}

struct error *parallel_for(size_t count, unsigned threads, parallel_body *body, void *context)
{
	struct loop loop = {.count = count, .body = body, .context = context};
	autofree struct runner *runners = xcalloc(threads + 1, sizeof(*runners));
	struct runner *first = runners;
	unsigned started = 1;

	// If the system has no more threads to give, those that run do all the work.
	for (; started < threads && started < count; started++) {
		runners[started] = (struct runner){.loop = &loop, .number = started};
		if (pthread_create(&runners[started].thread, NULL, run, &runners[started]) != 0)
			break;
	}
	first->loop = &loop;
	run(first);
	for (struct runner *other = runners + 1; other < runners + started; other++) {
		pthread_join(other->thread, NULL);
		if (other->error && (!first->error || other->index < first->index)) {
			error_free(first->error);
			first = other;
		} else {
			error_free(other->error);
		}
	}
	return first->error;
}
