// SPDX-License-Identifier: GPL-2.0-or-later
// What the fuzzers share: their entry point, and a folder for the inputs that are read from files.
#pragma once

#include "util/file.h"
#include "util/folder.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define ENSURE(condition) ((condition) ? (void)0 : fuzz_fail(#condition))

static inline _Noreturn void fuzz_fail(const char *condition)
{
	fprintf(stderr, "this does not hold: %s\n", condition);
	abort();
}

static inline const char *fuzz_folder(void);

static inline void fuzz_folder_remove(void)
{
	error_free(folder_remove(fuzz_folder()));
}

static inline const char *fuzz_folder(void)
{
	static char *folder;

	if (!folder) {
		folder = xasprintf("%s/fuzz.XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
		ENSURE(mkdtemp(folder) && !atexit(fuzz_folder_remove));
	}
	return folder;
}

// `name` is relative to that folder.
static inline void fuzz_write(const char *name, const void *bytes, size_t size)
{
	autofree char *path = xasprintf("%s/%s", fuzz_folder(), name);

	ENSURE(!file_write_lightly(path, bytes, size));
}
