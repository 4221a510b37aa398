// SPDX-License-Identifier: GPL-2.0-or-later
// exbuild-fetch: downloads what its standard input asks for. See fetch/transfer.h.
#include "fetch/manifest.h"
#include "fetch/tool/easy.h"
#include "fetch/tool/queue.h"
#include "fetch/tool/reply.h"
#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/record.h"
#include "util/str.h"

#include <unistd.h>

static struct error *add_file(struct arena *arena, const strv *record, struct queue *queue)
{
	struct download_task task = download_task_new(&queue->policy, queue->tasks.n, record->v[1]);

	TRY(download_name_check(task.name));
	if (*record->v[2]) {
		struct digest *digest = arena_new(arena, struct digest);

		if (!parse_number(record->v[2], &digest->size))
			return error_new("'%s' is not a size", record->v[2]);
		digest->sha256 = record->v[3];
		digest->sha512 = record->v[4];
		task.expected = digest;
	}
	for (size_t i = 5; i < record->n; i++)
		vec_push(arena, &task.urls, record->v[i]);
	vec_push(arena, &queue->tasks, task);
	return NULL;
}

static void set_place(struct arena *arena, const strv *record, struct download_task *task)
{
	task->folder = path_folder(arena, record->v[1]);
	task->manual = *record->v[2];
	task->update = *record->v[3] ? record->v[3] : NULL;
	for (size_t i = 4; i < record->n; i++)
		vec_push(arena, &task->listed, record->v[i]);
}

static struct error *read_request(struct arena *arena, struct queue *queue)
{
	autobuf struct buf bytes = {0};
	records request = {0};

	TRY(read_all(STDIN_FILENO, &bytes, "the list of downloads"));
	TRY(records_parse(arena, buf_text(&bytes), bytes.size, &request));
	queue->policy.distdir = records_value(&request, "distdir");
	if (!queue->policy.distdir)
		return error_new("the request names no distdir");
	vec_each (record, &request) {
		if (record_is(record, "offline", 0))
			queue->policy.offline = true;
		else if (record_is(record, "limit", 1))
			TRY(limit_set(record->v[1]));
		else if (record_is(record, "open", 1))
			local_allow(arena, &queue->policy.local.open_folders, record->v[1]);
		else if (record_is(record, "tree", 1))
			local_allow(arena, &queue->policy.local.trees, record->v[1]);
		else if (record_is(record, "open-url", 1))
			local_allow_url(arena, &queue->policy.local.open_folders, record->v[1]);
		else if (record_is(record, "file", 4))
			TRY(add_file(arena, record, queue));
		else if (record_is(record, "place", 4) && queue->tasks.n)
			set_place(arena, record, &queue->tasks.v[queue->tasks.n - 1]);
	}
	return NULL;
}

static struct error *run(void)
{
	autoarena struct arena arena = {0};
	struct queue queue = {0};

	TRY(read_request(&arena, &queue));
	reply_start();
	return queue_run(&queue);
}

int main(int argc, char **argv)
{
	return easy_main(argc, argv, run);
}
