// SPDX-License-Identifier: GPL-2.0-or-later
// Arenas: zeroed memory that is freed all at once. One arena serves one thread.
#pragma once

#include "util/alloc.h"

// An arena starts as {0}.
struct arena {
	struct arena_block *block;
};

void arena_free(struct arena *arena);
#define autoarena CLEANUP(arena_free)

NEVER_NULL void *arena_alloc(struct arena *arena, size_t count, size_t size);
#define arena_new(arena, type) ((type *)arena_alloc(arena, 1, sizeof(type)))
#define arena_array(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

NEVER_NULL void *arena_copy(struct arena *arena, const void *bytes, size_t size);
NEVER_NULL char *arena_strdup(struct arena *arena, const char *text);
// Copies exactly `length` bytes, and adds a NUL.
NEVER_NULL char *arena_strndup(struct arena *arena, const char *text, size_t length);
NEVER_NULL PRINTF(2, 3) char *arena_printf(struct arena *arena, const char *format, ...);
