// SPDX-License-Identifier: GPL-2.0-or-later
// A sink that compresses with zstd.
#include "archive/sink.h"

#include <zstd.h>

enum {
	// Level 15, which rattler-build takes, needs seven times as long to save 2%.
	LEVEL = 9,
	WINDOW_LOG = 25,
	// With the largest window that readers take by default, this comes near cph's level 21.
	TIGHT_LEVEL = 19,
	TIGHT_WINDOW_LOG = 27,
	// Up to this size the input is compressed in one call. zstd then knows the size, and sets
	// up small tables and no threads.
	SMALL_INPUT = 1 << 20,
	// These two bound the memory.
	JOB_SIZE = 8 << 20, // twice this if tight
	MAX_WORKERS = 4,
};

struct zstd_sink {
	struct sink sink;
	struct sink *next;
	unsigned threads;
	bool tight;
	struct buf held;
	ZSTD_CCtx *context; // NULL while the input is held
};

static struct error *check(size_t code)
{
	return ZSTD_isError(code) ? error_new("zstd: %s", ZSTD_getErrorName(code)) : NULL;
}

static struct error *compress(struct zstd_sink *zstd, const char *bytes, size_t size,
                              ZSTD_EndDirective directive)
{
	char piece[64 << 10];
	ZSTD_inBuffer input = {bytes, size, 0};
	size_t left;

	do {
		ZSTD_outBuffer output = {piece, sizeof(piece), 0};

		left = ZSTD_compressStream2(zstd->context, &output, &input, directive);
		TRY(check(left));
		TRY(sink_write(zstd->next, piece, output.pos));
	} while (directive == ZSTD_e_end ? left : input.pos < input.size);
	return NULL;
}

// A worker takes twice the memory of a thread of bzip2, and is more than twice as fast.
static int workers_for(unsigned threads)
{
	unsigned workers = threads > 2 ? (threads + 1) / 2 : threads;

	return workers > MAX_WORKERS ? MAX_WORKERS : workers ? (int)workers : 1;
}

static struct error *start(struct zstd_sink *zstd, ZSTD_EndDirective directive)
{
	ZSTD_CCtx *context = zstd->context = ZSTD_createCCtx();

	if (!context)
		out_of_memory();
	TRY(check(ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel,
	                                 zstd->tight ? TIGHT_LEVEL : LEVEL)));
	if (directive != ZSTD_e_end) {
		TRY(check(ZSTD_CCtx_setParameter(context, ZSTD_c_windowLog,
		                                 zstd->tight ? TIGHT_WINDOW_LOG : WINDOW_LOG)));
		TRY(check(ZSTD_CCtx_setParameter(context, ZSTD_c_enableLongDistanceMatching, 1)));
	}
	TRY(check(ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1)));
	// One worker gives the same bytes as many; none does not. A library built without threads
	// refuses the first call.
	if (directive != ZSTD_e_end &&
	    !ZSTD_isError(
		    ZSTD_CCtx_setParameter(context, ZSTD_c_nbWorkers, workers_for(zstd->threads))))
		TRY(check(ZSTD_CCtx_setParameter(context, ZSTD_c_jobSize,
		                                 zstd->tight ? 2 * JOB_SIZE : JOB_SIZE)));
	return compress(zstd, zstd->held.data, zstd->held.size, directive);
}

static struct error *write_zstd(struct sink *sink, const char *bytes, size_t size)
{
	struct zstd_sink *zstd = (struct zstd_sink *)sink;

	if (zstd->context)
		return compress(zstd, bytes, size, ZSTD_e_continue);
	buf_add(&zstd->held, bytes, size);
	return zstd->held.size > SMALL_INPUT ? start(zstd, ZSTD_e_continue) : NULL;
}

static struct error *finish_zstd(struct sink *sink)
{
	struct zstd_sink *zstd = (struct zstd_sink *)sink;

	return zstd->context ? compress(zstd, NULL, 0, ZSTD_e_end) : start(zstd, ZSTD_e_end);
}

static void release_zstd(struct sink *sink)
{
	struct zstd_sink *zstd = (struct zstd_sink *)sink;

	ZSTD_freeCCtx(zstd->context);
	buf_free(&zstd->held);
}

static struct sink *new_sink(struct sink *next, unsigned threads, bool tight)
{
	static const struct sink_operations operations = {write_zstd, finish_zstd, release_zstd};
	struct zstd_sink *zstd = xmalloc(sizeof(*zstd));

	*zstd = (struct zstd_sink){
		.sink = {&operations}, .next = next, .threads = threads, .tight = tight};
	return &zstd->sink;
}

struct sink *sink_zstd(struct sink *next, unsigned threads)
{
	return new_sink(next, threads, false);
}

struct sink *sink_zstd_tight(struct sink *next, unsigned threads)
{
	return new_sink(next, threads, true);
}
