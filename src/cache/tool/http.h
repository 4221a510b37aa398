// SPDX-License-Identifier: GPL-2.0-or-later
// Requests to a remote cache, many at once, within the run's patience.
#pragma once

#include "fetch/tool/easy.h"
#include "util/vec.h"

enum method {
	METHOD_GET,
	METHOD_HEAD,
	METHOD_PUT,
};

struct request {
	enum method method;
	const char *name; // on the server
	const char *path; // the file that is written or sent
	uint64_t largest; // for a GET
	bool done;        // the result: the object was there, or was taken
};

typedef VEC(struct request) requests;

// A missing object is no error. After an error, the server is of no more use for such requests.
MUST_CHECK struct error *http_run(CURLM *multi, const char *url, requests *list);
// Makes all of the run's processes stop asking. Returns false if another has done so already.
bool http_give_up(void);
