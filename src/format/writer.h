// SPDX-License-Identifier: GPL-2.0-or-later
// Writing tar and zip archives into a sink, with no trace of who wrote them, where or when.
#pragma once

#include "format/format.h"

enum archive_kind {
	WRITE_TAR,
	WRITE_ZIP,
};

struct writer;

// Every member gets the packing's time.
MUST_CHECK struct error *writer_open(enum archive_kind kind, struct sink *sink,
                                     const struct packing *packing, struct writer **writer);
// Ends the archive, and finishes the sink.
MUST_CHECK struct error *writer_close(struct writer *writer);
void writer_cleanup(struct writer **writer);
#define autowriter CLEANUP(writer_cleanup)

MUST_CHECK struct error *writer_add_text(struct writer *writer, const char *name,
                                         const struct buf *text);
// A file or symlink. `prefix` is as for content_read(); file->size must allow for it.
MUST_CHECK struct error *writer_add_file(struct writer *writer, const char *name,
                                         const struct image *image, const struct image_file *file,
                                         const char *prefix);
MUST_CHECK struct error *writer_add_hard_link(struct writer *writer, const char *name,
                                              const struct image_file *earlier);

// zstd, as tight as the packing asks.
NEVER_NULL struct sink *writer_zstd(struct sink *next, const struct packing *packing);
