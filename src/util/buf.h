// SPDX-License-Identifier: GPL-2.0-or-later
// A growing buffer of bytes on the heap, always followed by a NUL.
#pragma once

#include "util/arena.h"

// A buffer starts as {0}.
struct buf {
	char *data;
	size_t size, capacity;
};

void buf_free(struct buf *buf);
#define autobuf CLEANUP(buf_free)

// Returns room for `more` bytes at the end. buf_resize() then says how many were used.
NEVER_NULL char *buf_reserve(struct buf *buf, size_t more);
void buf_resize(struct buf *buf, size_t size);
void buf_add(struct buf *buf, const void *bytes, size_t size);
void buf_puts(struct buf *buf, const char *text);
void buf_putc(struct buf *buf, char character);
PRINTF(2, 3) void buf_printf(struct buf *buf, const char *format, ...);
// Drops bytes from the front.
void buf_consume(struct buf *buf, size_t size);
NEVER_NULL const char *buf_text(const struct buf *buf);
NEVER_NULL char *buf_copy(struct arena *arena, const struct buf *buf);
