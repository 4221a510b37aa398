// SPDX-License-Identifier: GPL-2.0-or-later
// The stated limits on untrusted input, which only the caller can raise.
#pragma once

#include "util/error.h"

enum limit {
	LIMIT_FILE_SIZE,
	LIMIT_CHECK_SIZE,
	LIMIT_NESTING,
	LIMIT_REQUIRE_DEPTH,
	LIMIT_SOURCE_TIME,
	LIMIT_SOURCE_MEMORY,
	LIMIT_DOWNLOAD_SIZE,
	LIMIT_UNPACK_SIZE,
	LIMIT_UNPACK_FILES,
	LIMIT_ROOT_LAYERS,
	LIMIT_ROOT_DEPTH,
	LIMIT_LOG_SIZE,
	LIMIT_REMOTE_WAIT,
	LIMIT_STORE_WAIT,
	LIMIT_CATALOG_SIZE,
	LIMIT_LIST_SIZE,
	LIMIT_COUNT,
};

// In bytes, seconds or pieces.
uint64_t limit_get(enum limit limit);
// Takes "NAME=VALUE".
MUST_CHECK struct error *limit_set(const char *assignment);
// "NAME=VALUE", as limit_set() takes it.
NEVER_NULL const char *limit_assignment(struct arena *arena, enum limit limit);
// What the limit bounds.
NEVER_NULL const char *limit_meaning(enum limit limit);
// Says what went past the limit, names it, and says how to raise it.
PRINTF(2, 3) NEW_ERROR limit_error(enum limit limit, const char *format, ...);

// A number with an optional K, M, G or T.
MUST_CHECK bool parse_size(const char *text, uint64_t *bytes);
// A number with an optional s, m, h or d.
MUST_CHECK bool parse_duration(const char *text, uint64_t *seconds);
