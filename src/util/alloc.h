// SPDX-License-Identifier: GPL-2.0-or-later
// Allocation that cannot fail, and the attributes that the whole program uses.
#pragma once

#include "sandbox/libc.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define CLEANUP(function) __attribute__((cleanup(function), unused))
#define PRINTF(text, first) __attribute__((format(printf, text, first)))
#define MUST_CHECK __attribute__((warn_unused_result))
#define NEVER_NULL __attribute__((returns_nonnull))

_Noreturn void out_of_memory(void);
NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xrealloc(void *memory, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL PRINTF(1, 2) char *xasprintf(const char *format, ...);
NEVER_NULL PRINTF(1, 0) char *xvasprintf(const char *format, va_list arguments);

void free_pointer(void *pointer);
#define autofree CLEANUP(free_pointer)

// Closes *fd unless it is negative, sets it to -1, and keeps errno.
void close_fd(int *fd);
// Returns *fd and sets it to -1: takes a descriptor out of an autoclose variable.
int take_fd(int *fd);
#define autoclose CLEANUP(close_fd)
