// SPDX-License-Identifier: GPL-2.0-or-later
// Setting up one transfer of libcurl, in the way that all of exbuild's have in common.
#pragma once

#include "util/error.h"

#include <curl/curl.h>

#define EASY_SET(handle, option, value)                                     \
	do {                                                                \
		CURLcode code = curl_easy_setopt(handle, option, value);    \
		if (code)                                                   \
			return error_new("libcurl refuses %s: %s", #option, \
			                 curl_easy_strerror(code));         \
	} while (0)

MUST_CHECK struct error *easy_set_common(CURL *handle);
// The schemes that a transfer may start with, and those that it may be redirected to: "http,https".
MUST_CHECK struct error *easy_set_protocols(CURL *handle, const char *first,
                                            const char *redirected);
void easy_add_header(struct curl_slist **headers, const char *name, const char *value);
// The value of an environment variable, or NULL if it is empty.
const char *variable(const char *name);
// NULL for CURLM_OK.
MUST_CHECK struct error *multi_error(CURLMcode code);
// Runs a program's work between libcurl's start and end, and returns its exit status.
int easy_main(int argc, char **argv, struct error *(*run)(void));
