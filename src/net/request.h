// SPDX-License-Identifier: GPL-2.0-or-later
// One request to one URL: what libcurl is to do, and what has come back so far.
#pragma once

#include "net/credentials.h"

// CURLOPT_PROTOCOLS works in every version, and its successor only since 7.85.
#define CURL_DISABLE_DEPRECATION
#include <curl/curl.h>

enum http_method {
	HTTP_GET,
	HTTP_HEAD,
	HTTP_PUT,
	HTTP_OTHER, // with no body
};

struct http_request {
	// Set by the caller.
	enum http_method method;
	const char *verb;     // of HTTP_OTHER
	const char *lines[2]; // more headers, or NULL
	const char *url;
	// For a server of the caller's own, which must speak HTTP and may not step down from https.
	// NULL for anybody's, which may also speak FTP.
	const struct credentials *credentials;
	long stall_seconds;
	bool encrypted_only; // no redirect may step down from https or ftps; implied by credentials
	bool decode;         // a Content-Encoding is undone
	uint64_t largest;    // a larger announced size ends it at once; or 0
	const char *upload;  // the file that a PUT sends
	uint64_t offset;     // where a GET goes on
	const char *if_range; // for that, or NULL
	// Takes the body that a GET asked for, and no other. An empty body makes one call.
	struct error *(*receive)(void *owner, const char *bytes, size_t size);
	void *owner;

	CURL *handle;  // NULL unless it has been opened
	CURLM *client; // NULL unless it has been started
	struct curl_slist *headers;
	FILE *sent;
	char *tag, *modified, *date, *encoding; // those headers of the last answer, or NULL
	bool garbled;                 // its status line has no status, which then counts as 0
	bool from_s3;                 // an answer had the headers of that interface
	uint64_t received, discarded; // bytes that receive() has taken, and those of other bodies
	struct error *local_error;    // from receive()
	CURLcode code;                // once it has ended
	char complaint[CURL_ERROR_SIZE];
};

// The request must stay where it is from then on.
MUST_CHECK struct error *http_open(struct http_request *request);
// Stops it if it is running, and zeroes it.
void http_close(struct http_request *request);

// The last answer's status, or 0 if that did not come in this protocol: "http" or "ftp".
long http_status(const struct http_request *request, const char *protocol);
// Whether the status says that the server does what was asked.
bool http_is_granted(const struct http_request *request);
// One of libcurl's figures of the type curl_off_t, or 0 if it is not known.
uint64_t http_figure(const struct http_request *request, CURLINFO what);
// What a later request can give as if_range, or NULL.
const char *http_validator(const struct http_request *request);
// The size of the whole file as the server announced it, or 0.
uint64_t http_announced_size(const struct http_request *request);
// Whether it ended because a redirect led to a protocol without encryption.
bool http_refused_step_down(const struct http_request *request);
