// SPDX-License-Identifier: GPL-2.0-or-later
// The size and checksums of a download, and checking a file against them.
#pragma once

#include "util/error.h"

struct digest {
	uint64_t size;
	const char *sha256, *sha512; // lower-case hexadecimal, or "" if not known
};

// Reads the file from its start, whatever the descriptor's offset.
MUST_CHECK struct error *digest_compute(struct arena *arena, int fd, const char *name,
                                        struct digest *digest);
// The error says how the file differs.
MUST_CHECK struct error *digest_verify(int fd, const char *name, const struct digest *expected);

// Whether the file starts as HTML does, although its name promises something else.
bool is_stray_web_page(int fd, const char *name);
