// SPDX-License-Identifier: GPL-2.0-or-later
#include "build/pending_index.h"

#include "build/output.h"
#include "pack/pack.h"
#include "util/file.h"
#include "util/lock.h"
#include "util/str.h"

#include <time.h>
#include <unistd.h>

enum {
	LONGEST_DELAY = 60 // seconds
};

// The file holds lines of "TIME PATH". Each write starts a new line, so a cut one harms no other.
struct pending_index {
	const char *path;
	int fd;
	strv packages;
	time_t since;
};

static void pending_index_close(struct pending_index *pending)
{
	close_fd(&pending->fd);
}

static struct error *pending_index_open(struct arena *arena, const struct settings *settings,
                                        struct pending_index *pending)
{
	autobuf struct buf text = {0};

	pending->path = output_private_path(arena, settings, "", "unindexed");
	pending->since = time(NULL);
	TRY(lock_exclusive(pending->path, NULL, &pending->fd));
	TRY(read_all(pending->fd, &text, pending->path));
	for (size_t i = 0; i < text.size; i++)
		if (!text.data[i])
			text.data[i] = '\n';

	strv lines = strv_split(arena, buf_text(&text), '\n');

	vec_each (line, &lines) {
		char *rest;
		time_t added = (time_t)strtoll(*line, &rest, 10);

		if (*rest != ' ')
			continue;
		if (!pending->packages.n)
			pending->since = added;
		vec_push(arena, &pending->packages, rest + 1);
	}
	return NULL;
}

static struct error *update_indexes(const struct settings *settings,
                                    const struct pending_index *pending)
{
	if (!pending->packages.n)
		return NULL;
	TRY(pack_index_paths(settings->output, &pending->packages));
	return ftruncate(pending->fd, 0) < 0 ? error_errno("cannot write %s", pending->path) : NULL;
}

struct error *pending_index_add(const struct settings *settings, const strv *paths)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf lines = {0};
	CLEANUP(pending_index_close) struct pending_index pending = {.fd = -1};
	time_t now = time(NULL);

	TRY(pending_index_open(&scratch, settings, &pending));
	vec_each (path, paths)
		buf_printf(&lines, "\n%jd %s", (intmax_t)now, *path);
	strv_extend(&scratch, &pending.packages, paths);
	TRY(write_all(pending.fd, buf_text(&lines), lines.size, pending.path));
	return pending.since <= now - LONGEST_DELAY ? update_indexes(settings, &pending) : NULL;
}

struct error *pending_index_flush(const struct settings *settings)
{
	autoarena struct arena scratch = {0};
	CLEANUP(pending_index_close) struct pending_index pending = {.fd = -1};

	TRY(pending_index_open(&scratch, settings, &pending));
	return update_indexes(settings, &pending);
}
