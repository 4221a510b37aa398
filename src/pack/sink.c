// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/sink.h"

#include "util/file.h"

#include <libdeflate.h>

enum {
	GZIP_LEVEL = 6
};

struct error *sink_write(struct sink *sink, const void *bytes, size_t size)
{
	return size ? sink->operations->write(sink, bytes, size) : NULL;
}

struct error *sink_finish(struct sink *sink)
{
	return sink->operations->finish ? sink->operations->finish(sink) : NULL;
}

void sink_cleanup(struct sink **sink)
{
	if (*sink && (*sink)->operations->release)
		(*sink)->operations->release(*sink);
	free(*sink);
	*sink = NULL;
}

struct plain_sink {
	struct sink sink;
	struct buf *buf; // or NULL, for the descriptor
	int fd;
	const char *name;
};

static struct error *write_plain(struct sink *sink, const char *bytes, size_t size)
{
	const struct plain_sink *plain = (struct plain_sink *)sink;

	if (!plain->buf)
		return write_all(plain->fd, bytes, size, plain->name);
	buf_add(plain->buf, bytes, size);
	return NULL;
}

static struct sink *new_plain(struct buf *buf, int fd, const char *name)
{
	static const struct sink_operations operations = {.write = write_plain};
	struct plain_sink *plain = xmalloc(sizeof(*plain));

	*plain = (struct plain_sink){{&operations}, buf, fd, name};
	return &plain->sink;
}

struct sink *sink_to_fd(int fd, const char *name)
{
	return new_plain(NULL, fd, name);
}

struct sink *sink_to_buf(struct buf *buf)
{
	return new_plain(buf, -1, NULL);
}

void gzip_compress(const struct buf *plain, struct buf *packed)
{
	struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(GZIP_LEVEL);

	if (!compressor)
		out_of_memory();

	size_t room = libdeflate_gzip_compress_bound(compressor, plain->size);
	size_t size = libdeflate_gzip_compress(compressor, buf_text(plain), plain->size,
	                                       buf_reserve(packed, room), room);

	buf_resize(packed, packed->size + size);
	libdeflate_free_compressor(compressor);
}
