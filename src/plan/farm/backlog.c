// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/backlog.h"

#include "pack/pack.h"
#include "plan/farm/output.h"
#include "util/file.h"
#include "util/str.h"

#include <time.h>
#include <unistd.h>

enum {
	LONGEST_DELAY = 60 // seconds
};

// The file holds lines of "TIME PATH". Each write starts a new line, so a cut one harms no other.
struct backlog {
	const char *path;
	int fd;
	strv packages;
	time_t since;
};

static void backlog_close(struct backlog *backlog)
{
	close_fd(&backlog->fd);
}

static struct error *backlog_open(struct arena *arena, const struct settings *settings,
                                  struct backlog *backlog)
{
	autobuf struct buf text = {0};

	backlog->path = output_private_path(arena, settings, "", "unindexed");
	backlog->since = time(NULL);
	TRY(file_lock(backlog->path, &backlog->fd));
	TRY(read_all(backlog->fd, &text, backlog->path));
	for (size_t i = 0; i < text.size; i++)
		if (!text.data[i])
			text.data[i] = '\n';

	strv lines = strv_split(arena, buf_text(&text), '\n');

	vec_each (line, &lines) {
		char *rest;
		time_t added = (time_t)strtoll(*line, &rest, 10);

		if (*rest != ' ')
			continue;
		if (!backlog->packages.n)
			backlog->since = added;
		vec_push(arena, &backlog->packages, rest + 1);
	}
	return NULL;
}

static struct error *update_indexes(const struct settings *settings, const struct backlog *backlog)
{
	if (!backlog->packages.n)
		return NULL;
	TRY(pack_index_paths(settings->output, &backlog->packages));
	return ftruncate(backlog->fd, 0) < 0 ? error_errno("cannot write %s", backlog->path) : NULL;
}

struct error *backlog_add(const struct settings *settings, const strv *paths)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf lines = {0};
	CLEANUP(backlog_close) struct backlog backlog = {.fd = -1};
	time_t now = time(NULL);

	TRY(backlog_open(&scratch, settings, &backlog));
	vec_each (path, paths)
		buf_printf(&lines, "\n%jd %s", (intmax_t)now, *path);
	strv_extend(&scratch, &backlog.packages, paths);
	TRY(write_all(backlog.fd, buf_text(&lines), lines.size, backlog.path));
	return backlog.since <= now - LONGEST_DELAY ? update_indexes(settings, &backlog) : NULL;
}

struct error *backlog_clear(const struct settings *settings)
{
	autoarena struct arena scratch = {0};
	CLEANUP(backlog_close) struct backlog backlog = {.fd = -1};

	TRY(backlog_open(&scratch, settings, &backlog));
	return update_indexes(settings, &backlog);
}
