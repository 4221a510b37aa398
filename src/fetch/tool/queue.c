// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/tool/queue.h"

#include "fetch/tool/easy.h"
#include "util/buf.h"
#include "util/log.h"
#include "util/str.h"

// MOST_OPEN counts those too that hold their lock while they wait to try again.
enum {
	MOST_OPEN = 8,
	TICK_MILLISECONDS = 100
};

static struct error *start_due(struct queue *queue, CURLM *multi)
{
	double now = monotonic_seconds();
	size_t open = 0;

	vec_each (task, &queue->tasks)
		open += task->partial.fd >= 0;
	vec_each (task, &queue->tasks) {
		bool was_open = task->partial.fd >= 0;

		if (task->state != DOWNLOAD_WAITING || task->not_before > now ||
		    (!was_open && open >= MOST_OPEN))
			continue;
		download_task_start(task);
		open = open - was_open + (task->partial.fd >= 0);
		if (task->state == DOWNLOAD_RUNNING)
			TRY(multi_error(curl_multi_add_handle(multi, task->attempt.handle)));
	}
	return NULL;
}

static struct error *collect_ended(CURLM *multi, bool *any)
{
	CURLMsg *message;
	int left;

	while ((message = curl_multi_info_read(multi, &left))) {
		// The message does not survive the removal of its handle.
		CURLMsg ended = *message;
		char *owner = NULL;

		if (ended.msg != CURLMSG_DONE)
			continue;
		if (curl_easy_getinfo(ended.easy_handle, CURLINFO_PRIVATE, &owner) || !owner)
			return error_new("libcurl lost track of a download");
		TRY(multi_error(curl_multi_remove_handle(multi, ended.easy_handle)));
		download_task_finish((void *)owner, ended.data.result);
		*any = true;
	}
	return NULL;
}

static size_t count_unfinished(const struct queue *queue)
{
	size_t count = 0;

	vec_each (task, &queue->tasks)
		count += task->state != DOWNLOAD_OVER;
	return count;
}

static void show_progress(const struct queue *queue)
{
	autoarena struct arena scratch = {0};
	size_t count = queue->tasks.n;
	strv parts = {0};

	if (count > 1)
		vec_push(&scratch, &parts,
		         arena_printf(&scratch, "%zu of %zu done", count - count_unfinished(queue),
		                      count));
	vec_each (task, &queue->tasks) {
		if (task->state != DOWNLOAD_RUNNING)
			continue;

		uint64_t total =
			task->expected ? task->expected->size : attempt_total(&task->attempt);

		vec_push(&scratch, &parts,
		         arena_printf(&scratch, "%s %s%s%s", task->name,
		                      human_size(&scratch, task->partial.size), total ? " of " : "",
		                      total ? human_size(&scratch, total) : ""));
	}
	if (parts.n)
		log_progress("%s", strv_join(&scratch, &parts, ", "));
}

static struct error *drive(struct queue *queue, CURLM *multi)
{
	double shown = 0;

	for (;;) {
		bool ended = false;
		int running;

		TRY(start_due(queue, multi));
		TRY(multi_error(curl_multi_perform(multi, &running)));
		TRY(collect_ended(multi, &ended));
		if (!count_unfinished(queue))
			return NULL;
		if (monotonic_seconds() - shown >= TICK_MILLISECONDS / 1000.0) {
			show_progress(queue);
			shown = monotonic_seconds();
		}
		// Unlike curl_multi_wait(), this sleeps even when nothing is running.
		if (!ended)
			TRY(multi_error(curl_multi_poll(multi, NULL, 0, TICK_MILLISECONDS, NULL)));
	}
}

struct error *queue_run(struct queue *queue)
{
	CURLM *multi = curl_multi_init();

	if (!multi)
		return error_new("cannot start libcurl");

	struct error *error = drive(queue, multi);

	vec_each (task, &queue->tasks) {
		if (task->state == DOWNLOAD_RUNNING)
			curl_multi_remove_handle(multi, task->attempt.handle);
		download_task_free(task);
	}
	curl_multi_cleanup(multi);
	return error;
}
