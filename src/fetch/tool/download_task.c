// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/tool/download_task.h"

#include "fetch/origin.h"
#include "fetch/tool/reply.h"
#include "fetch/transfer.h"
#include "util/file.h"
#include "util/limit.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>

// An attempt that brings the file further is not fruitless.
enum {
	MOST_FRUITLESS = 3,
	MOST_ATTEMPTS = 20
};
static const double lock_pause = 0.1, first_pause = 0.25, longest_pause = 60;

struct download_task download_task_new(const struct download_policy *policy, size_t number,
                                       const char *name)
{
	return (struct download_task){.policy = policy,
	                              .number = number,
	                              .name = name,
	                              .folder = policy->distdir,
	                              .partial = NO_PARTIAL,
	                              .local_file = -1};
}

static void drop_attempt(struct download_task *task)
{
	attempt_free(&task->attempt);
	close_fd(&task->local_file);
}

void download_task_free(struct download_task *task)
{
	drop_attempt(task);
	partial_close(&task->partial);
	arena_free(&task->arena);
}

static void conclude(struct download_task *task, struct error *failure)
{
	partial_close(&task->partial);
	reply_result(task->number, failure);
	error_free(failure);
	task->state = DOWNLOAD_OVER;
}

// The URL whose turn it is, without its user and password.
static const char *shown_url(struct download_task *task)
{
	const char *url = task->urls.v[task->source], *host = strstr(url, "://");

	if (!host)
		return url;
	host += 3;

	const char *at = memrchr(host, '@', strcspn(host, "/"));

	return at ? arena_printf(&task->arena, "%.*s%s", (int)(host - url), url, at + 1) : url;
}

static void next_source(struct download_task *task, struct error *fault)
{
	struct arena *arena = &task->arena;
	const char *advice = error_advice(fault);
	const char *text =
		arena_printf(arena, "%s: %s", shown_url(task), error_message(arena, fault));

	vec_push(arena, &task->faults, text);
	if (advice)
		task->advice = arena_strdup(arena, advice);
	error_free(fault);
	task->attempts = task->fruitless = 0;
	task->own_bytes = false;
	if (++task->source < task->urls.n)
		log_note("%s; trying the next source", text);
}

static struct error *all_faults(struct download_task *task)
{
	if (task->kept_offline)
		vec_push(&task->arena, &task->faults, "--offline forbids downloading it");

	struct error *error = error_new("%s", strv_join(&task->arena, &task->faults, "; "));

	error->code = ENOENT;
	return task->advice ? error_advise(error, "%s", task->advice) : error;
}

// Bytes that have arrived are used only if a mixture of two files would be noticed.
static bool can_resume(const struct download_task *task, const char *url, const char *validator)
{
	if (is_file_url(url))
		return false;
	if (task->expected)
		return task->partial.size < task->expected->size;
	// FTP has no If-Range, but a file is unlikely to change between two attempts.
	return validator || (task->own_bytes && strncasecmp(url, "ftp", 3) == 0);
}

static struct error *prepare(struct download_task *task, const char *url)
{
	struct attempt *attempt = &task->attempt;
	uint64_t largest = limit_get(LIMIT_DOWNLOAD_SIZE);

	if (task->expected && task->expected->size < largest)
		largest = task->expected->size;
	*attempt = (struct attempt){
		.url = url,
		.validator = partial_validator(&task->arena, &task->partial, url),
		.partial = &task->partial,
		.largest = largest,
	};
	if (can_resume(task, url, attempt->validator))
		attempt->offset = task->partial.size;
	if (!task->attempts++)
		log_note("fetching %s", shown_url(task));
	return attempt_prepare(attempt, task);
}

// The URL to give libcurl, or NULL if this source is passed over.
static const char *admit(struct download_task *task)
{
	const char *url = task->urls.v[task->source];
	struct error *fault = NULL;

	if (is_file_url(url)) {
		fault = local_open(&task->policy->local, url, &task->local_file);
		url = arena_printf(&task->arena, "file:///proc/self/fd/%d", task->local_file);
	} else if (task->policy->offline) {
		task->kept_offline = true;
		task->source++;
		return NULL;
	} else if (!strstr(url, "://")) {
		// libcurl would take it for the name of a web server.
		fault = error_new("this is not a URL");
	}
	if (fault)
		next_source(task, fault);
	return fault ? NULL : url;
}

// A copy that another process has just brought up to date stays: a build may be mounting it.
static bool is_delivered(const struct download_task *task)
{
	const char *path = task->partial.final_path;
	struct sha256 hash;

	if (!task->update)
		return file_exists(path);

	autoerror struct error *error = sha256_file(path, &hash);

	return !error && streq(hash.hex, task->update);
}

// Another process brought the file, maybe for a recipe with other ideas of it.
static struct error *accept_delivered(struct download_task *task)
{
	const char *path = task->partial.final_path;
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	if (fd < 0)
		return error_errno("cannot open %s", path);
	TRY(partial_empty(&task->partial));
	return task->expected ? digest_verify(fd, task->name, task->expected) : NULL;
}

static void wait_for_lock(struct download_task *task)
{
	if (!task->announced_wait)
		log_note("waiting for another download of %s", task->name);
	task->announced_wait = true;
	task->not_before = monotonic_seconds() + lock_pause;
}

static void try_sources(struct download_task *task)
{
	const char *url = NULL;

	while (!url && task->source < task->urls.n)
		url = admit(task);

	struct error *error = url ? prepare(task, url) : all_faults(task);

	if (error)
		conclude(task, error);
	else
		task->state = DOWNLOAD_RUNNING;
}

void download_task_start(struct download_task *task)
{
	struct partial *partial = &task->partial;
	struct error *error = NULL;

	if (partial->fd < 0)
		error = partial_open(partial, task->folder, task->name);
	if (error)
		conclude(task, error);
	else if (partial->fd < 0)
		wait_for_lock(task);
	else if (is_delivered(task))
		conclude(task, accept_delivered(task));
	else
		try_sources(task);
}

static struct error *inspect(struct download_task *task)
{
	const struct partial *partial = &task->partial;
	const struct digest *expected = task->expected;
	bool too_large = task->attempt.too_large;

	if (too_large && (!expected || expected->size > task->attempt.largest))
		return limit_error(LIMIT_DOWNLOAD_SIZE, "the file is too large");
	if (expected && !too_large)
		return digest_verify(partial->fd, task->name, expected);
	if (task->local_file < 0 && is_stray_web_page(partial->fd, task->name))
		return error_new("it is a web page, not the file");
	if (too_large)
		return error_new("wrong size: it is larger than the %" PRIu64
		                 " bytes that the Manifest says",
		                 expected->size);
	if (task->local_file < 0 && !partial->size)
		return error_new("the server sent an empty file");
	return NULL;
}

// The note comes first, or the file could pass for one that was put there by hand.
static struct error *commit(struct download_task *task)
{
	struct arena *arena = &task->arena;
	const char *path = task->partial.final_path, *url = task->urls.v[task->source];
	struct origin origin = {.manual = task->manual};
	struct sha256 hash;

	if (!task->listed.n)
		return partial_commit(&task->partial);
	TRY(sha256_file(task->partial.path, &hash));
	vec_push(arena, &origin.contents, arena_strdup(arena, hash.hex));
	if (task->update && file_exists(path)) {
		TRY(sha256_file(path, &hash));
		vec_push(arena, &origin.contents, hash.hex);
	}
	vec_each (listed, &task->listed)
		vec_push(arena, &origin.sources, origin_source(arena, *listed));
	if (is_file_url(url) && strv_has(&task->listed, url))
		origin.local = url;
	TRY(origin_write(path, &origin));
	TRY(partial_commit(&task->partial));
	if (origin.contents.n == 1)
		return NULL;
	origin.contents.n = 1;
	return origin_write(path, &origin);
}

static void succeed(struct download_task *task)
{
	if (!task->expected && attempt_lost_encryption(&task->attempt))
		log_warning(
			"%s led to an unencrypted connection, and no Manifest vouches for the file",
			shown_url(task));
	conclude(task, commit(task));
}

static void retry(struct download_task *task, struct error *fault)
{
	const struct attempt *attempt = &task->attempt;
	bool further = attempt->offset && attempt->received;
	double pause = first_pause * (1U << 2 * task->fruitless);

	if (attempt_retry_after(attempt) > pause)
		pause = attempt_retry_after(attempt);
	task->fruitless += !further;
	if (task->fruitless >= MOST_FRUITLESS || task->attempts >= MOST_ATTEMPTS ||
	    pause > longest_pause) {
		next_source(task, fault);
		return;
	}
	log_note("%s: %s; trying again", shown_url(task), error_message(&task->arena, fault));
	error_free(fault);
	task->not_before = monotonic_seconds() + pause;
}

static void act(struct download_task *task, enum verdict verdict, struct error *fault)
{
	switch (verdict) {
	case VERDICT_WHOLE:
		succeed(task);
		break;
	case VERDICT_RESTART:
		error_free(fault);
		break;
	case VERDICT_RETRY:
		retry(task, fault);
		break;
	case VERDICT_NEXT:
		next_source(task, fault);
		break;
	case VERDICT_HOPELESS:
		conclude(task, fault);
		break;
	}
}

void download_task_finish(struct download_task *task, CURLcode code)
{
	struct attempt *attempt = &task->attempt;
	struct error *fault = NULL;
	enum verdict verdict =
		attempt->too_large ? VERDICT_WHOLE : attempt_judge(attempt, code, &fault);
	bool spoilt = verdict == VERDICT_RESTART || verdict == VERDICT_HOPELESS;

	if (verdict == VERDICT_WHOLE && (fault = inspect(task))) {
		// The fault may lie in the bytes that were there before.
		verdict = attempt->offset ? VERDICT_RESTART : VERDICT_NEXT;
		spoilt = true;
	}

	struct error *error = spoilt ? partial_empty(&task->partial) : NULL;

	if (error) {
		error_free(fault);
		fault = error;
		verdict = VERDICT_HOPELESS;
	}
	task->own_bytes |= attempt->received;
	task->state = DOWNLOAD_WAITING;
	act(task, verdict, fault);
	drop_attempt(task);
}
