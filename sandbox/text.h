// SPDX-License-Identifier: GPL-2.0-or-later
// Allocation and small reads for the caller's side of the sandbox. Running out of memory aborts.
#pragma once

#include <glob.h>
#include <stdlib.h>

#define FREED __attribute__((cleanup(sandbox_free_text)))

static inline void sandbox_free_text(char *const *text)
{
	free(*text);
}

__attribute__((returns_nonnull)) void *sandbox_resize(void *array, size_t count, size_t size);

__attribute__((format(printf, 1, 2), returns_nonnull)) char *sandbox_format(const char *format,
                                                                            ...);

// Returns a text file's content, or NULL if it is empty or cannot be read.
char *sandbox_read(const char *path);

// Adds the matches to `found`, which starts as zeros. It expands {a,b}, as musl's glob() does not.
void sandbox_glob(const char *pattern, glob_t *found);
