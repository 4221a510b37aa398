// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/tool/attempt.h"

#include "fetch/tool/easy.h"
#include "fetch/transfer.h"
#include "util/str.h"

#define NETWORK_PROTOCOLS "http,https,ftp,ftps"

enum {
	CONNECT_SECONDS = 30,
	STALL_SECONDS = 60,
	MOST_REDIRECTS = 20
};

// The last answer's status, or 0 if that came in another protocol. A proxy speaks HTTP for an ftp:
// URL too.
static long status_in(const struct attempt *attempt, const char *protocol)
{
	const char *scheme = NULL;
	long status = 0;

	if (curl_easy_getinfo(attempt->handle, CURLINFO_SCHEME, &scheme) || !scheme ||
	    strncasecmp(scheme, protocol, strlen(protocol)) != 0 ||
	    curl_easy_getinfo(attempt->handle, CURLINFO_RESPONSE_CODE, &status))
		return 0;
	return status;
}

// The status with which a proxy refused a tunnel, or 0. It is not among the response codes.
static long tunnel_refusal(const struct attempt *attempt)
{
	long status = 0;

	return curl_easy_getinfo(attempt->handle, CURLINFO_HTTP_CONNECTCODE, &status) ||
	                       status < 300
	               ? 0
	               : status;
}

// libcurl takes a 3xx without a Location for success, and so a 416 to a resumed request.
static bool brings_the_file(const struct attempt *attempt)
{
	long status = status_in(attempt, "http");

	if (!status)
		return true;
	return attempt->offset ? status == 206 : status == 200 || status == 203;
}

static void forget_validators(struct attempt *attempt)
{
	free(attempt->tag);
	free(attempt->modified);
	attempt->tag = attempt->modified = NULL;
}

static void keep_header(const char *line, const char *name, char **kept)
{
	if (*kept || strncasecmp(line, name, strlen(name)) != 0)
		return;

	const char *value = line + strlen(name) + strspn(line + strlen(name), " \t");
	size_t length = strcspn(value, "\r\n");

	while (length && strchr(" \t", value[length - 1]))
		length--;
	if (length)
		*kept = xasprintf("%.*s", (int)length, value);
}

// curl_easy_header() would do, but libcurl has it only since 7.84.
static size_t receive_header(char *bytes, size_t size, size_t count, void *context)
{
	struct attempt *attempt = context;
	autofree char *line = xasprintf("%.*s", (int)(size * count), bytes);

	if (starts_with(line, "HTTP/"))
		forget_validators(attempt);
	keep_header(line, "ETag:", &attempt->tag);
	keep_header(line, "Last-Modified:", &attempt->modified);
	return size * count;
}

// Earlier bytes are given up only now, so that a dead mirror does not cost another's progress.
static struct error *start_afresh(const struct attempt *attempt)
{
	const char *validator = attempt->tag;

	TRY(partial_empty(attempt->partial));
	// If-Range takes no weak tag.
	if (!validator || starts_with(validator, "W/"))
		validator = attempt->modified;
	return validator ? partial_set_origin(attempt->partial, attempt->url, validator) : NULL;
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
	struct attempt *attempt = context;
	struct partial *partial = attempt->partial;

	size *= count;
	if (!size || !brings_the_file(attempt))
		return 0;
	if (!attempt->received && !attempt->offset &&
	    (attempt->write_error = start_afresh(attempt)))
		return 0;
	attempt->received = true;
	attempt->write_error = partial_append(partial, bytes, size);
	attempt->too_large = partial->size > attempt->largest;
	return attempt->write_error || attempt->too_large ? 0 : size;
}

#define SET(option, value) EASY_SET(attempt->handle, option, value)

static struct error *set_manners(struct attempt *attempt)
{
	TRY(easy_set_protocols(attempt->handle,
	                       is_file_url(attempt->url) ? "file" : NETWORK_PROTOCOLS,
	                       NETWORK_PROTOCOLS));
	SET(CURLOPT_FOLLOWLOCATION, 1L);
	SET(CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
	SET(CURLOPT_FAILONERROR, 1L);
	SET(CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
	SET(CURLOPT_LOW_SPEED_LIMIT, 1L);
	SET(CURLOPT_LOW_SPEED_TIME, (long)STALL_SECONDS);
	SET(CURLOPT_BUFFERSIZE, 256L << 10);
	return easy_set_common(attempt->handle);
}

struct error *attempt_prepare(struct attempt *attempt, void *owner)
{
	attempt->handle = curl_easy_init();
	if (!attempt->handle)
		return error_new("cannot start libcurl");
	easy_add_header(&attempt->headers, "Accept-Encoding", "identity");
	if (attempt->offset && attempt->validator)
		easy_add_header(&attempt->headers, "If-Range", attempt->validator);
	SET(CURLOPT_ERRORBUFFER, attempt->complaint);
	SET(CURLOPT_URL, attempt->url);
	SET(CURLOPT_PRIVATE, owner);
	SET(CURLOPT_HTTPHEADER, attempt->headers);
	SET(CURLOPT_WRITEFUNCTION, receive);
	SET(CURLOPT_WRITEDATA, attempt);
	SET(CURLOPT_HEADERFUNCTION, receive_header);
	SET(CURLOPT_HEADERDATA, attempt);
	SET(CURLOPT_RESUME_FROM_LARGE, (curl_off_t)attempt->offset);
	return set_manners(attempt);
}

static bool is_passing(long status)
{
	return status == 408 || status == 429 || status == 500 || (status >= 502 && status <= 504);
}

static enum verdict judge_tunnel(long status, struct error **fault)
{
	*fault = error_new("the proxy answered HTTP %ld", status);
	if (status == 407)
		*fault = error_advise(*fault, "name the proxy as http://USER:PASSWORD@HOST:PORT");
	return is_passing(status) ? VERDICT_RETRY : VERDICT_NEXT;
}

static enum verdict judge_status(const struct attempt *attempt, long status, struct error **fault)
{
	*fault = error_new("the server answered HTTP %ld", status);
	if (attempt->offset && (status == 200 || status == 416))
		return VERDICT_RESTART;
	return is_passing(status) ? VERDICT_RETRY : VERDICT_NEXT;
}

static enum verdict judge_code(const struct attempt *attempt, CURLcode code, struct error **fault)
{
	*fault = error_new("%s",
	                   *attempt->complaint ? attempt->complaint : curl_easy_strerror(code));
	switch (code) {
	case CURLE_RANGE_ERROR:
	case CURLE_BAD_DOWNLOAD_RESUME:
	case CURLE_FTP_COULDNT_USE_REST:
		return attempt->offset ? VERDICT_RESTART : VERDICT_NEXT;
	case CURLE_PARTIAL_FILE:
	case CURLE_RECV_ERROR:
	case CURLE_SEND_ERROR:
	case CURLE_GOT_NOTHING:
	case CURLE_HTTP2:
	case CURLE_HTTP2_STREAM:
		*fault = error_wrap(*fault, "the download was cut off");
		return VERDICT_RETRY;
	case CURLE_OPERATION_TIMEDOUT:
		// libcurl takes FTP's 421, which a full server sends too, for a timeout.
		if (status_in(attempt, "ftp") == 421) {
			error_free(*fault);
			*fault = error_new("the server answered FTP 421: it is full or closing");
			return VERDICT_RETRY;
		}
		// A server that never spoke is not worth a second long wait.
		return attempt->received ? VERDICT_RETRY : VERDICT_NEXT;
	case CURLE_PEER_FAILED_VERIFICATION:
		*fault = error_advise(*fault, "to trust a private authority, name its certificate "
		                              "in SSL_CERT_FILE");
		return VERDICT_NEXT;
	default:
		// FTP's 4xx mean "not now".
		return status_in(attempt, "ftp") / 100 == 4 ? VERDICT_RETRY : VERDICT_NEXT;
	}
}

enum verdict attempt_judge(struct attempt *attempt, CURLcode code, struct error **fault)
{
	if (code && tunnel_refusal(attempt))
		return judge_tunnel(tunnel_refusal(attempt), fault);
	if (!code && !attempt->received && !attempt->offset && brings_the_file(attempt))
		attempt->write_error = partial_empty(attempt->partial);
	if (attempt->write_error) {
		*fault = error_take(&attempt->write_error);
		return VERDICT_HOPELESS;
	}
	// CURLE_WRITE_ERROR is receive() turning a body down.
	if ((!code || code == CURLE_WRITE_ERROR || code == CURLE_HTTP_RETURNED_ERROR) &&
	    !brings_the_file(attempt))
		return judge_status(attempt, status_in(attempt, "http"), fault);
	return code ? judge_code(attempt, code, fault) : VERDICT_WHOLE;
}

static uint64_t known_number(const struct attempt *attempt, CURLINFO what)
{
	curl_off_t number = 0;

	return curl_easy_getinfo(attempt->handle, what, &number) || number < 0 ? 0
	                                                                       : (uint64_t)number;
}

uint64_t attempt_total(const struct attempt *attempt)
{
	uint64_t rest = known_number(attempt, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T);

	return rest ? attempt->offset + rest : 0;
}

double attempt_retry_after(const struct attempt *attempt)
{
	return (double)known_number(attempt, CURLINFO_RETRY_AFTER);
}

bool attempt_lost_encryption(const struct attempt *attempt)
{
	const char *scheme = NULL;

	return strncasecmp(attempt->url, "https:", 6) == 0 &&
	       !curl_easy_getinfo(attempt->handle, CURLINFO_SCHEME, &scheme) && scheme &&
	       (strcasecmp(scheme, "http") == 0 || strcasecmp(scheme, "ftp") == 0);
}

void attempt_free(struct attempt *attempt)
{
	curl_easy_cleanup(attempt->handle);
	curl_slist_free_all(attempt->headers);
	error_free(attempt->write_error);
	forget_validators(attempt);
	*attempt = (struct attempt){0};
}
