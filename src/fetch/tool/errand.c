// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/tool/errand.h"

#include "fetch/tool/reply.h"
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

struct errand errand_new(const struct rules *rules, size_t number, const char *name)
{
	return (struct errand){.rules = rules,
	                       .number = number,
	                       .name = name,
	                       .partial = NO_PARTIAL,
	                       .local_file = -1};
}

static void drop_attempt(struct errand *errand)
{
	attempt_free(&errand->attempt);
	close_fd(&errand->local_file);
}

void errand_free(struct errand *errand)
{
	drop_attempt(errand);
	partial_close(&errand->partial);
	arena_free(&errand->arena);
}

static void conclude(struct errand *errand, struct error *failure)
{
	partial_close(&errand->partial);
	reply_result(errand->number, failure);
	error_free(failure);
	errand->state = ERRAND_OVER;
}

// The URL whose turn it is, without its user and password.
static const char *shown_url(struct errand *errand)
{
	const char *url = errand->urls.v[errand->source], *host = strstr(url, "://");

	if (!host)
		return url;
	host += 3;

	const char *at = memrchr(host, '@', strcspn(host, "/"));

	return at ? arena_printf(&errand->arena, "%.*s%s", (int)(host - url), url, at + 1) : url;
}

static void next_source(struct errand *errand, struct error *fault)
{
	struct arena *arena = &errand->arena;
	const char *advice = error_advice(fault);
	const char *text =
		arena_printf(arena, "%s: %s", shown_url(errand), error_message(arena, fault));

	vec_push(arena, &errand->faults, text);
	if (advice)
		errand->advice = arena_strdup(arena, advice);
	error_free(fault);
	errand->attempts = errand->fruitless = 0;
	errand->own_bytes = false;
	if (++errand->source < errand->urls.n)
		log_note("%s; trying the next source", text);
}

static struct error *all_faults(struct errand *errand)
{
	if (errand->kept_offline)
		vec_push(&errand->arena, &errand->faults, "--offline forbids downloading it");

	struct error *error = error_new("%s", strv_join(&errand->arena, &errand->faults, "; "));

	error->code = ENOENT;
	return errand->advice ? error_advise(error, "%s", errand->advice) : error;
}

// Bytes that have arrived are used only if a mixture of two files would be noticed.
static bool can_resume(const struct errand *errand, const char *url, const char *validator)
{
	if (is_file_url(url))
		return false;
	if (errand->expected)
		return errand->partial.size < errand->expected->size;
	// FTP has no If-Range, but a file is unlikely to change between two attempts.
	return validator || (errand->own_bytes && strncasecmp(url, "ftp", 3) == 0);
}

static struct error *prepare(struct errand *errand, const char *url)
{
	struct attempt *attempt = &errand->attempt;
	uint64_t largest = limit_get(LIMIT_DOWNLOAD_SIZE);

	if (errand->expected && errand->expected->size < largest)
		largest = errand->expected->size;
	*attempt = (struct attempt){
		.url = url,
		.validator = partial_validator(&errand->arena, &errand->partial, url),
		.partial = &errand->partial,
		.largest = largest,
	};
	if (can_resume(errand, url, attempt->validator))
		attempt->offset = errand->partial.size;
	if (!errand->attempts++)
		log_note("fetching %s", shown_url(errand));
	return attempt_prepare(attempt, errand);
}

// The URL to give libcurl, or NULL if this source is passed over.
static const char *admit(struct errand *errand)
{
	const char *url = errand->urls.v[errand->source];
	struct error *fault = NULL;

	if (is_file_url(url)) {
		fault = local_open(&errand->rules->local, url, &errand->local_file);
		url = arena_printf(&errand->arena, "file:///proc/self/fd/%d", errand->local_file);
	} else if (errand->rules->offline) {
		errand->kept_offline = true;
		errand->source++;
		return NULL;
	} else if (!strstr(url, "://")) {
		// libcurl would take it for the name of a web server.
		fault = error_new("this is not a URL");
	}
	if (fault)
		next_source(errand, fault);
	return fault ? NULL : url;
}

// Another process brought the file, maybe for a recipe with other ideas of it.
static struct error *accept_delivered(struct errand *errand)
{
	const char *path = errand->partial.final_path;
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	if (fd < 0)
		return error_errno("cannot open %s", path);
	TRY(partial_empty(&errand->partial));
	return errand->expected ? digest_verify(fd, errand->name, errand->expected) : NULL;
}

static void wait_for_lock(struct errand *errand)
{
	if (!errand->announced_wait)
		log_note("waiting for another download of %s", errand->name);
	errand->announced_wait = true;
	errand->not_before = monotonic_seconds() + lock_pause;
}

static void try_sources(struct errand *errand)
{
	const char *url = NULL;

	while (!url && errand->source < errand->urls.n)
		url = admit(errand);

	struct error *error = url ? prepare(errand, url) : all_faults(errand);

	if (error)
		conclude(errand, error);
	else
		errand->state = ERRAND_RUNNING;
}

void errand_start(struct errand *errand)
{
	struct partial *partial = &errand->partial;
	struct error *error = NULL;

	if (partial->fd < 0)
		error = partial_open(partial, errand->rules->distdir, errand->name);
	if (error)
		conclude(errand, error);
	else if (partial->fd < 0)
		wait_for_lock(errand);
	else if (file_exists(partial->final_path))
		conclude(errand, accept_delivered(errand));
	else
		try_sources(errand);
}

static struct error *inspect(struct errand *errand)
{
	const struct partial *partial = &errand->partial;
	const struct digest *expected = errand->expected;
	bool too_large = errand->attempt.too_large;

	if (too_large && (!expected || expected->size > errand->attempt.largest))
		return limit_error(LIMIT_DOWNLOAD_SIZE, "the file is too large");
	if (expected && !too_large)
		return digest_verify(partial->fd, errand->name, expected);
	if (errand->local_file < 0 && is_stray_web_page(partial->fd, errand->name))
		return error_new("it is a web page, not the file");
	if (too_large)
		return error_new("wrong size: it is larger than the %" PRIu64
		                 " bytes that the Manifest says",
		                 expected->size);
	if (errand->local_file < 0 && !partial->size)
		return error_new("the server sent an empty file");
	return NULL;
}

static void succeed(struct errand *errand)
{
	if (!errand->expected && attempt_lost_encryption(&errand->attempt))
		log_warning(
			"%s led to an unencrypted connection, and no Manifest vouches for the file",
			shown_url(errand));
	conclude(errand, partial_commit(&errand->partial));
}

static void retry(struct errand *errand, struct error *fault)
{
	const struct attempt *attempt = &errand->attempt;
	bool further = attempt->offset && attempt->received;
	double pause = first_pause * (1U << 2 * errand->fruitless);

	if (attempt_retry_after(attempt) > pause)
		pause = attempt_retry_after(attempt);
	errand->fruitless += !further;
	if (errand->fruitless >= MOST_FRUITLESS || errand->attempts >= MOST_ATTEMPTS ||
	    pause > longest_pause) {
		next_source(errand, fault);
		return;
	}
	log_note("%s: %s; trying again", shown_url(errand), error_message(&errand->arena, fault));
	error_free(fault);
	errand->not_before = monotonic_seconds() + pause;
}

static void act(struct errand *errand, enum verdict verdict, struct error *fault)
{
	switch (verdict) {
	case VERDICT_WHOLE:
		succeed(errand);
		break;
	case VERDICT_RESTART:
		error_free(fault);
		break;
	case VERDICT_RETRY:
		retry(errand, fault);
		break;
	case VERDICT_NEXT:
		next_source(errand, fault);
		break;
	case VERDICT_HOPELESS:
		conclude(errand, fault);
		break;
	}
}

void errand_finish(struct errand *errand, CURLcode code)
{
	struct attempt *attempt = &errand->attempt;
	struct error *fault = NULL;
	enum verdict verdict =
		attempt->too_large ? VERDICT_WHOLE : attempt_judge(attempt, code, &fault);
	bool spoilt = verdict == VERDICT_RESTART || verdict == VERDICT_HOPELESS;

	if (verdict == VERDICT_WHOLE && (fault = inspect(errand))) {
		// The fault may lie in the bytes that were there before.
		verdict = attempt->offset ? VERDICT_RESTART : VERDICT_NEXT;
		spoilt = true;
	}

	struct error *error = spoilt ? partial_empty(&errand->partial) : NULL;

	if (error) {
		error_free(fault);
		fault = error;
		verdict = VERDICT_HOPELESS;
	}
	errand->own_bytes |= attempt->received;
	errand->state = ERRAND_WAITING;
	act(errand, verdict, fault);
	drop_attempt(errand);
}
