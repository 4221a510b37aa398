// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/buf.h"

void buf_free(struct buf *buf)
{
	free(buf->data);
	*buf = (struct buf){0};
}

char *buf_reserve(struct buf *buf, size_t more)
{
	if (more > SIZE_MAX / 4)
		out_of_memory();
	if (!buf->data || buf->size + more >= buf->capacity) {
		size_t needed = buf->size + more + 1, doubled = buf->capacity * 2 + 64;

		buf->capacity = needed > doubled ? needed : doubled;
		buf->data = xrealloc(buf->data, buf->capacity);
		buf->data[buf->size] = '\0';
	}
	return buf->data + buf->size;
}

void buf_resize(struct buf *buf, size_t size)
{
	buf_reserve(buf, size > buf->size ? size - buf->size : 0);
	buf->size = size;
	buf->data[size] = '\0';
}

void buf_add(struct buf *buf, const void *bytes, size_t size)
{
	if (size)
		memcpy(buf_reserve(buf, size), bytes, size);
	buf_resize(buf, buf->size + size);
}

void buf_puts(struct buf *buf, const char *text)
{
	buf_add(buf, text, strlen(text));
}

void buf_putc(struct buf *buf, char character)
{
	buf_add(buf, &character, 1);
}

void buf_printf(struct buf *buf, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	autofree char *text = xvasprintf(format, arguments);
	va_end(arguments);
	buf_puts(buf, text);
}

void buf_consume(struct buf *buf, size_t size)
{
	if (!size)
		return;
	memmove(buf->data, buf->data + size, buf->size - size);
	buf_resize(buf, buf->size - size);
}

const char *buf_text(const struct buf *buf)
{
	return buf->data ? buf->data : "";
}

char *buf_copy(struct arena *arena, const struct buf *buf)
{
	return arena_strndup(arena, buf_text(buf), buf->size);
}
