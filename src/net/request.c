// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/request.h"

#include "config.h"
#include "util/str.h"

#include <sys/stat.h>
#include <unistd.h>

enum {
	CONNECT_SECONDS = 30,
	CONTINUE_MILLISECONDS = 100,
	MOST_REDIRECTS = 20,
	MOST_DISCARDED = 100 << 10,
};

static bool starts_in_any_case(const char *text, const char *prefix)
{
	return text && strncasecmp(text, prefix, strlen(prefix)) == 0;
}

// A proxy speaks HTTP for an ftp: URL too.
static bool speaks(const struct http_request *request, const char *protocol)
{
	const char *scheme = NULL;

	curl_easy_getinfo(request->handle, CURLINFO_SCHEME, &scheme);
	return starts_in_any_case(scheme, protocol);
}

long http_status(const struct http_request *request, const char *protocol)
{
	long status = 0;

	if (speaks(request, protocol) && !request->garbled)
		curl_easy_getinfo(request->handle, CURLINFO_RESPONSE_CODE, &status);
	return status;
}

bool http_is_granted(const struct http_request *request)
{
	long status = http_status(request, "http");

	if (!speaks(request, "http"))
		return true;
	if (request->method != HTTP_GET)
		return status / 100 == 2;
	return request->offset ? status == 206 : status == 200 || status == 203;
}

uint64_t http_figure(const struct http_request *request, CURLINFO what)
{
	curl_off_t number = 0;

	curl_easy_getinfo(request->handle, what, &number);
	return number < 0 ? 0 : (uint64_t)number;
}

uint64_t http_announced_size(const struct http_request *request)
{
	uint64_t rest = http_figure(request, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T);

	return rest ? request->offset + rest : 0;
}

// If-Range takes no weak tag, and no time in whose second the file may have changed again.
const char *http_validator(const struct http_request *request)
{
	if (request->tag && !starts_with(request->tag, "W/"))
		return request->tag;
	return request->modified && !(request->date && streq(request->date, request->modified))
	               ? request->modified
	               : NULL;
}

static bool is_encrypted(const char *url)
{
	return starts_in_any_case(url, "https:") || starts_in_any_case(url, "ftps:");
}

bool http_refused_step_down(const struct http_request *request)
{
	const char *last = NULL;

	curl_easy_getinfo(request->handle, CURLINFO_EFFECTIVE_URL, &last);
	return request->code == CURLE_UNSUPPORTED_PROTOCOL && is_encrypted(request->url) &&
	       (starts_in_any_case(last, "http:") || starts_in_any_case(last, "ftp:"));
}

static void keep_header(const char *line, const char *name, char **kept)
{
	autoarena struct arena scratch = {0};

	if (starts_with(line, "HTTP/")) {
		free(*kept);
		*kept = NULL;
	} else if (!*kept && starts_in_any_case(line, name)) {
		// A validator goes back in a header, which a lone CR might end.
		const char *value =
			str_trim(&scratch, str_replace(&scratch, line + strlen(name), "\r", " "));

		*kept = *value ? xstrdup(value) : NULL;
	}
}

// curl_easy_header() would do, but libcurl has it only since 7.84.
static size_t receive_header(char *bytes, size_t size, size_t count, void *context)
{
	struct http_request *request = context;
	autofree char *line = xasprintf("%.*s", (int)(size * count), bytes);

	// Newer versions of libcurl take any status line that they cannot read for a 200.
	if (starts_in_any_case(line, "HTTP/")) {
		const char *status = line + strcspn(line, " \t");

		request->garbled = strspn(status + strspn(status, " \t"), DIGITS) != 3;
	}
	keep_header(line, "ETag:", &request->tag);
	keep_header(line, "Last-Modified:", &request->modified);
	keep_header(line, "Date:", &request->date);
	keep_header(line, "Content-Encoding:", &request->encoding);
	request->from_s3 |= starts_in_any_case(line, "x-amz-request-id:");
	return size * count;
}

// A short page of errors is read to its end, which keeps the connection for the next request.
static size_t receive_body(char *bytes, size_t size, size_t count, void *context)
{
	struct http_request *request = context;

	size *= count;
	if (!size || request->method != HTTP_GET || !http_is_granted(request))
		return (request->discarded += size) > MOST_DISCARDED ? 0 : size;
	request->local_error = request->receive(request->owner, bytes, size);
	request->received += size;
	return request->local_error ? 0 : size;
}

#define SET(option, value)                                                        \
	do {                                                                      \
		CURLcode code = curl_easy_setopt(request->handle, option, value); \
		if (code)                                                         \
			return error_new("libcurl refuses %s: %s", #option,       \
			                 curl_easy_strerror(code));               \
	} while (0)

static void add_header(struct http_request *request, const char *name, const char *value)
{
	autofree char *line = value ? xasprintf("%s: %s", name, value) : NULL;

	if (line && !(request->headers = curl_slist_append(request->headers, line)))
		out_of_memory();
}

static struct error *set_credentials(struct http_request *request,
                                     const struct credentials *credentials)
{
	if (credentials->token) {
		SET(CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
		SET(CURLOPT_XOAUTH2_BEARER, credentials->token);
	}
	if (!credentials->region)
		return NULL;
#if CURL_AT_LEAST_VERSION(7, 88, 0)
	autofree char *scope = xasprintf("aws:amz:%s:s3", credentials->region);

	SET(CURLOPT_AWS_SIGV4, scope);
	SET(CURLOPT_USERNAME, credentials->key_id);
	SET(CURLOPT_PASSWORD, credentials->secret_key);
	add_header(request, "x-amz-content-sha256", "UNSIGNED-PAYLOAD");
	add_header(request, "x-amz-security-token", credentials->session_token);
	// libcurl would hand that header to whatever host a redirect names.
	SET(CURLOPT_FOLLOWLOCATION, 0L);
	return NULL;
#else
	return error_new(REMOTE_REGION_VARIABLE
	                 " needs libcurl 7.88, and exbuild was built with " LIBCURL_VERSION);
#endif
}

// A libcurl from another prefix looks there, which a sandbox hides, and which lacks the
// authorities that this machine's owner has added.
static const char *system_authorities(void)
{
	static const char *const bundles[] = {"/etc/ssl/certs/ca-certificates.crt",
	                                      "/etc/pki/tls/certs/ca-bundle.crt",
	                                      "/etc/ssl/cert.pem"};

	for (size_t i = 0; i < ARRAY_SIZE(bundles); i++)
		if (access(bundles[i], R_OK) == 0)
			return bundles[i];
	return NULL;
}

static struct error *set_trust(struct http_request *request)
{
	struct authorities authorities = authorities_read();
	long protocols = CURLPROTO_HTTPS | CURLPROTO_HTTP;

	if (!request->credentials)
		protocols |= CURLPROTO_FTP | CURLPROTO_FTPS;
	if ((request->credentials || request->encrypted_only) && is_encrypted(request->url))
		protocols &= CURLPROTO_HTTPS | CURLPROTO_FTPS;
	SET(CURLOPT_PROTOCOLS,
	    starts_in_any_case(request->url, "file:") ? (long)CURLPROTO_FILE : protocols);
	SET(CURLOPT_REDIR_PROTOCOLS, protocols);
	SET(CURLOPT_FOLLOWLOCATION,
	    (long)(request->method == HTTP_GET || request->method == HTTP_HEAD));
	SET(CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
	// Cookies last for this request and its redirects, and no file is read.
	SET(CURLOPT_COOKIEFILE, "");
	if (!authorities.file)
		authorities.file = system_authorities();
	// Some TLS back ends know no folders or no HTTPS proxies, and a request may need neither.
	if (authorities.file) {
		SET(CURLOPT_CAINFO, authorities.file);
		curl_easy_setopt(request->handle, CURLOPT_PROXY_CAINFO, authorities.file);
	}
	if (authorities.folder) {
		curl_easy_setopt(request->handle, CURLOPT_CAPATH, authorities.folder);
		curl_easy_setopt(request->handle, CURLOPT_PROXY_CAPATH, authorities.folder);
	}
	return request->credentials ? set_credentials(request, request->credentials) : NULL;
}

static struct error *set_method(struct http_request *request)
{
	struct stat status;

	for (size_t i = 0; i < ARRAY_SIZE(request->lines) && request->lines[i]; i++)
		if (!(request->headers = curl_slist_append(request->headers, request->lines[i])))
			out_of_memory();
	if (request->method == HTTP_OTHER)
		SET(CURLOPT_CUSTOMREQUEST, request->verb);
	if (request->method != HTTP_PUT) {
		SET(CURLOPT_NOBODY, (long)(request->method == HTTP_HEAD));
		SET(CURLOPT_RESUME_FROM_LARGE, (curl_off_t)request->offset);
		add_header(request, "If-Range", request->offset ? request->if_range : NULL);
		SET(CURLOPT_MAXFILESIZE_LARGE,
		    (curl_off_t)(request->largest > INT64_MAX ? 0 : request->largest));
		SET(CURLOPT_ACCEPT_ENCODING, "identity");
		SET(CURLOPT_HTTP_CONTENT_DECODING, (long)request->decode);
		return NULL;
	}
	request->sent = fopen(request->upload, "rbe");
	if (!request->sent || fstat(fileno(request->sent), &status) < 0)
		return error_errno("cannot read %s", request->upload);
	SET(CURLOPT_UPLOAD, 1L);
	SET(CURLOPT_INFILESIZE_LARGE, (curl_off_t)status.st_size);
	SET(CURLOPT_READDATA, request->sent);
	// Some servers never say "100 Continue". Leaving the question out would break a signature.
	SET(CURLOPT_EXPECT_100_TIMEOUT_MS, (long)CONTINUE_MILLISECONDS);
	return NULL;
}

struct error *http_open(struct http_request *request)
{
	if (!(request->handle = curl_easy_init()))
		return error_new("cannot start libcurl");
	TRY(set_trust(request));
	TRY(set_method(request));
	SET(CURLOPT_URL, request->url);
	SET(CURLOPT_HTTPHEADER, request->headers);
	SET(CURLOPT_USERAGENT, "exbuild/" EXBUILD_VERSION);
	SET(CURLOPT_NOSIGNAL, 1L);
	SET(CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
	SET(CURLOPT_LOW_SPEED_LIMIT, 1L);
	SET(CURLOPT_LOW_SPEED_TIME, request->stall_seconds);
	SET(CURLOPT_BUFFERSIZE, 256L << 10);
	SET(CURLOPT_ERRORBUFFER, request->complaint);
	SET(CURLOPT_PRIVATE, request);
	SET(CURLOPT_WRITEFUNCTION, receive_body);
	SET(CURLOPT_WRITEDATA, request);
	SET(CURLOPT_HEADERFUNCTION, receive_header);
	SET(CURLOPT_HEADERDATA, request);
	return NULL;
}

void http_close(struct http_request *request)
{
	if (request->client)
		curl_multi_remove_handle(request->client, request->handle);
	curl_easy_cleanup(request->handle);
	curl_slist_free_all(request->headers);
	if (request->sent)
		fclose(request->sent);
	free(request->tag);
	free(request->modified);
	free(request->date);
	free(request->encoding);
	error_free(request->local_error);
	*request = (struct http_request){0};
}
