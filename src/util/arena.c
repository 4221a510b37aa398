// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/arena.h"

#include <stdalign.h>

struct arena_block {
	struct arena_block *previous;
	size_t used, size;
	alignas(max_align_t) char bytes[];
};

// Under AddressSanitizer each allocation is a block of its own, so that overruns are seen.
#ifdef __SANITIZE_ADDRESS__
enum {
	FIRST_BLOCK = 0,
	LARGEST_BLOCK = 0
};
#else
enum {
	FIRST_BLOCK = 2 << 10,
	LARGEST_BLOCK = 256 << 10
};
#endif

void arena_free(struct arena *arena)
{
	while (arena->block) {
		struct arena_block *block = arena->block;

		arena->block = block->previous;
		free(block);
	}
}

NEVER_NULL static void *take(struct arena *arena, size_t size, size_t alignment)
{
	struct arena_block *block = arena->block;
	size_t start = block ? (block->used + alignment - 1) & ~(alignment - 1) : 0;

	if (size > SIZE_MAX / 2)
		out_of_memory();
	if (!block || start + size > block->size) {
		size_t room = block ? block->size * 2 : FIRST_BLOCK;

		if (room > LARGEST_BLOCK)
			room = LARGEST_BLOCK;
		if (room < size)
			room = size;
		block = xcalloc(1, sizeof(*block) + room);
		block->size = room;
		block->previous = arena->block;
		arena->block = block;
		start = 0;
	}
	block->used = start + size;
	return block->bytes + start;
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
	size_t total;

	if (__builtin_mul_overflow(count, size, &total))
		out_of_memory();
	return take(arena, total, alignof(max_align_t));
}

char *arena_strndup(struct arena *arena, const char *text, size_t length)
{
	char *copy = take(arena, length + 1, 1);

	if (length)
		memcpy(copy, text, length);
	return copy;
}

char *arena_strdup(struct arena *arena, const char *text)
{
	return arena_strndup(arena, text, strlen(text));
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	autofree char *text = xvasprintf(format, arguments);
	va_end(arguments);
	return arena_strdup(arena, text);
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
	void *copy = arena_alloc(arena, 1, size + 1);

	return size ? memcpy(copy, bytes, size) : copy;
}
