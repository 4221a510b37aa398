// SPDX-License-Identifier: GPL-2.0-or-later
// One request to one URL through libcurl, and what its end means.
#pragma once

#include "fetch/tool/partial.h"

#include <curl/curl.h>

enum verdict {
	VERDICT_WHOLE,
	VERDICT_RESTART,  // the server does not go on where we stopped
	VERDICT_RETRY,    // the fault may pass
	VERDICT_NEXT,     // this URL does not have the file
	VERDICT_HOPELESS, // the fault is on this machine
};

struct attempt {
	// Set by the caller.
	const char *url;
	const char *validator; // for If-Range, or NULL
	struct partial *partial;
	uint64_t offset; // the size of the partial file to resume it, or 0 to replace it
	uint64_t largest;

	CURL *handle;
	struct curl_slist *headers;
	char *tag, *modified; // the last answer's ETag and Last-Modified, or NULL
	bool received, too_large;
	struct error *write_error;
	char complaint[CURL_ERROR_SIZE];
};

// Makes the handle, with `owner` as its CURLOPT_PRIVATE.
MUST_CHECK struct error *attempt_prepare(struct attempt *attempt, void *owner);
// Sets *fault unless the file is whole.
enum verdict attempt_judge(struct attempt *attempt, CURLcode code, struct error **fault);
// The size of the whole file, or 0 if the server has not said.
uint64_t attempt_total(const struct attempt *attempt);
// How many seconds the server asked us to wait, or 0.
double attempt_retry_after(const struct attempt *attempt);
// Whether an https: URL was redirected to a protocol without encryption.
bool attempt_lost_encryption(const struct attempt *attempt);
void attempt_free(struct attempt *attempt);
