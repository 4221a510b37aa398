// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/tool/http.h"

#include "cache/server.h"
#include "util/file.h"
#include "util/log.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
	AT_ONCE = 64,
	MOST_REDIRECTS = 5,
	TICK_MILLISECONDS = 100,
	ATTEMPTS = 2,
};

// What a server may take without being slow: this long for a round of requests, and a second for so
// many bytes.
static const double fair_round = 0.5, fair_rate = 128 << 10;

struct transfer {
	struct request *request; // NULL while it is idle
	CURL *handle;
	struct curl_slist *headers;
	struct new_file received;
	FILE *sent;
	uint64_t size; // so far
	unsigned attempts;
	struct error *local_error;
	char complaint[CURL_ERROR_SIZE];
};

struct batch {
	CURLM *multi;
	const char *url;
	struct transfer transfers[AT_ONCE];
	double start, earned; // seconds
	uint64_t charged;     // tenths of a second
};

bool http_give_up(void)
{
	return !server_is_given_up(STDOUT_FILENO) &&
	       ftruncate(STDOUT_FILENO, (off_t)limit_get(LIMIT_REMOTE_WAIT) * 10) == 0;
}

static long status_of(const struct transfer *transfer)
{
	long status = 0;

	curl_easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &status);
	return status;
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *transfer = context;
	const struct request *request = transfer->request;

	size *= count;
	transfer->size += size;
	if (request->method != METHOD_GET || status_of(transfer) != 200)
		return transfer->size > CURL_MAX_HTTP_HEADER && request->method != METHOD_PUT
		               ? 0
		               : size;
	if (transfer->size > request->largest)
		transfer->local_error = error_new("its %s is larger than the limit", request->name);
	else if (transfer->received.fd < 0)
		transfer->local_error = new_file_open(&transfer->received, request->path, 0644);
	if (!transfer->local_error)
		transfer->local_error =
			write_all(transfer->received.fd, bytes, size, request->path);
	return transfer->local_error ? 0 : size;
}

static size_t send_some(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *transfer = context;
	size_t read = fread(bytes, size, count, transfer->sent);

	transfer->size += read * size;
	return ferror(transfer->sent) ? CURL_READFUNC_ABORT : read;
}

#define SET(option, value) EASY_SET(transfer->handle, option, value)

static struct error *set_region(struct transfer *transfer, const char *region)
{
#if CURL_AT_LEAST_VERSION(7, 88, 0)
	autofree char *scope = xasprintf("aws:amz:%s:s3", region);

	SET(CURLOPT_AWS_SIGV4, scope);
	return NULL;
#else
	(void)transfer, (void)region;
	return error_new(REMOTE_REGION_VARIABLE
	                 " needs libcurl 7.88, and exbuild was built with " LIBCURL_VERSION);
#endif
}

// The region says that the caller means AWS's variables for this server.
static struct error *set_credentials(struct transfer *transfer)
{
	const char *token = variable(REMOTE_TOKEN_VARIABLE),
		   *region = variable(REMOTE_REGION_VARIABLE);
	const char *id = variable("AWS_ACCESS_KEY_ID"), *secret = variable("AWS_SECRET_ACCESS_KEY");
	autoarena struct arena scratch = {0};

	if (token) {
		SET(CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
		SET(CURLOPT_XOAUTH2_BEARER, str_collapse(&scratch, token));
	} else if (region) {
		if (!id || !secret)
			return error_new(REMOTE_REGION_VARIABLE
			                 " needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
		TRY(set_region(transfer, region));
		SET(CURLOPT_USERNAME, id);
		SET(CURLOPT_PASSWORD, secret);
		easy_add_header(&transfer->headers, "x-amz-content-sha256", "UNSIGNED-PAYLOAD");
		if (variable("AWS_SESSION_TOKEN"))
			easy_add_header(&transfer->headers, "x-amz-security-token",
			                variable("AWS_SESSION_TOKEN"));
	}
	// libcurl would hand that header to whatever host a redirect names.
	SET(CURLOPT_FOLLOWLOCATION, (long)(!region && transfer->request->method != METHOD_PUT));
	return NULL;
}

static struct error *set_method(struct transfer *transfer)
{
	const struct request *request = transfer->request;
	struct stat status;

	if (request->method != METHOD_PUT) {
		SET(CURLOPT_NOBODY, (long)(request->method == METHOD_HEAD));
		return NULL;
	}
	transfer->sent = fopen(request->path, "rbe");
	if (!transfer->sent || fstat(fileno(transfer->sent), &status) < 0)
		return error_errno("cannot read %s", request->path);
	SET(CURLOPT_UPLOAD, 1L);
	SET(CURLOPT_INFILESIZE_LARGE, (curl_off_t)status.st_size);
	SET(CURLOPT_READFUNCTION, send_some);
	SET(CURLOPT_READDATA, transfer);
	// Some servers never say "100 Continue". Leaving the question out would break a signature.
	SET(CURLOPT_EXPECT_100_TIMEOUT_MS, (long)TICK_MILLISECONDS);
	return NULL;
}

static struct error *start(const struct batch *batch, struct transfer *transfer,
                           struct request *request, unsigned attempts)
{
	autofree char *url = xasprintf("%s%s%s", batch->url, ends_with(batch->url, "/") ? "" : "/",
	                               request->name);

	*transfer = (struct transfer){request, curl_easy_init(), .received = NEW_FILE,
	                              .attempts = attempts + 1};
	if (!transfer->handle)
		return error_new("cannot start libcurl");
	TRY(easy_set_common(transfer->handle));
	TRY(set_credentials(transfer));
	TRY(set_method(transfer));
	SET(CURLOPT_URL, url);
	TRY(easy_set_protocols(transfer->handle, "http,https",
	                       starts_with(url, "https:") ? "https" : "http,https"));
	SET(CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
	SET(CURLOPT_LOW_SPEED_LIMIT, 1L);
	SET(CURLOPT_LOW_SPEED_TIME, (long)limit_get(LIMIT_REMOTE_WAIT));
	SET(CURLOPT_ERRORBUFFER, transfer->complaint);
	SET(CURLOPT_PRIVATE, transfer);
	SET(CURLOPT_HTTPHEADER, transfer->headers);
	SET(CURLOPT_WRITEFUNCTION, receive);
	SET(CURLOPT_WRITEDATA, transfer);
	return multi_error(curl_multi_add_handle(batch->multi, transfer->handle));
}

static void stop(const struct batch *batch, struct transfer *transfer)
{
	if (!transfer->request)
		return;
	curl_multi_remove_handle(batch->multi, transfer->handle);
	curl_easy_cleanup(transfer->handle);
	curl_slist_free_all(transfer->headers);
	new_file_discard(&transfer->received);
	if (transfer->sent)
		fclose(transfer->sent);
	error_free(transfer->local_error);
	*transfer = (struct transfer){0};
}

static void batch_free(struct batch *batch)
{
	for (size_t i = 0; i < AT_ONCE; i++)
		stop(batch, &batch->transfers[i]);
}

static struct error *refusal(long status)
{
	struct error *error = error_new("the server answered HTTP %ld", status);

	error->code = EACCES;
	if (status == 401 || status == 403)
		return error_advise(error, "check " REMOTE_TOKEN_VARIABLE
		                           ", or " REMOTE_REGION_VARIABLE " and the key");
	return status == 413 ? error_advise(error, "let the server take larger files") : error;
}

static struct error *finish(struct batch *batch, struct transfer *transfer, CURLcode code)
{
	struct request *request = transfer->request;
	unsigned attempts = transfer->attempts;
	long status = status_of(transfer);
	bool missing = request->method != METHOD_PUT && (status == 404 || status == 410);

	batch->earned += (double)transfer->size / fair_rate;
	if (transfer->local_error) {
		// One bad object, or a full disk, says nothing about the others.
		log_warning("the remote cache: %s", transfer->local_error->message);
	} else if (!missing && status / 100 != 4 && (code || status >= 500)) {
		if (attempts == ATTEMPTS || code == CURLE_OPERATION_TIMEDOUT)
			return code ? error_new("%s", *transfer->complaint
			                                      ? transfer->complaint
			                                      : curl_easy_strerror(code))
			            : error_new("the server answered HTTP %ld", status);
		stop(batch, transfer);
		return start(batch, transfer, request, attempts);
	} else if (!missing) {
		if (status / 100 != 2)
			return refusal(status);
		if (request->method == METHOD_GET)
			TRY(transfer->received.fd < 0 ? file_write(request->path, "", 0)
			                              : new_file_commit(&transfer->received));
		request->done = true;
	}
	stop(batch, transfer);
	batch->earned += fair_round / AT_ONCE;
	return NULL;
}

// Adds to the run's tally what this batch has taken beyond its due.
static struct error *charge(struct batch *batch)
{
	double late = monotonic_seconds() - batch->start - batch->earned;

	for (size_t i = 0; i < AT_ONCE; i++)
		late -= (double)batch->transfers[i].size / fair_rate;
	if (server_is_given_up(STDOUT_FILENO))
		return error_new("it was given up");
	for (; (double)batch->charged < late * 10; batch->charged++) {
		struct stat status;

		if (fstat(STDOUT_FILENO, &status) < 0 ||
		    (uint64_t)status.st_size + 1 >= limit_get(LIMIT_REMOTE_WAIT) * 10)
			return limit_error(LIMIT_REMOTE_WAIT, "it is too slow");
		TRY(write_all(STDOUT_FILENO, ".", 1, "the tally"));
	}
	return NULL;
}

static struct error *collect(struct batch *batch, bool *any)
{
	int left;

	for (const CURLMsg *message; (message = curl_multi_info_read(batch->multi, &left));) {
		char *transfer = NULL;

		*any = true;
		if (message->msg == CURLMSG_DONE &&
		    !curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &transfer))
			TRY(finish(batch, (struct transfer *)transfer, message->data.result));
	}
	return NULL;
}

struct error *http_run(CURLM *multi, const char *url, requests *list)
{
	CLEANUP(batch_free)
	struct batch batch = {multi, url, .start = monotonic_seconds(), .earned = fair_round};

	for (size_t next = 0;;) {
		bool busy = false, ended = false;
		int running;

		for (size_t i = 0; i < AT_ONCE; i++) {
			if (!batch.transfers[i].request && next < list->n)
				TRY(start(&batch, &batch.transfers[i], &list->v[next++], 0));
			busy |= batch.transfers[i].request != NULL;
		}
		if (!busy)
			return NULL;
		TRY(multi_error(curl_multi_perform(multi, &running)));
		TRY(collect(&batch, &ended));
		TRY(charge(&batch));
		if (!ended)
			TRY(multi_error(curl_multi_poll(multi, NULL, 0, TICK_MILLISECONDS, NULL)));
	}
}
