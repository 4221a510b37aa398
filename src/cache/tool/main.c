// SPDX-License-Identifier: GPL-2.0-or-later
// exbuild-remote: gets and puts the objects of a remote cache. See cache/server.h.
#include "cache/archive.h"
#include "cache/server.h"
#include "cache/tool/http.h"
#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/record.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

// The fields of a `put`.
enum {
	PUT_ARCHIVE = 1,
	PUT_RESULT,
	PUT_LOG,
	PUT_ALWAYS,
	PUT_RECORD,
	PUT_NAMES,
};

enum {
	PUT_AT_ONCE = 16 // their archives lie on the disk together
};

struct session {
	struct arena *arena;
	CURLM *multi;
	const char *url, *folder;
	bool sending;
};

typedef VEC(const strv *) put_list;

static struct error *get(const struct session *session, const strv *record)
{
	autoarena struct arena scratch = {0};
	requests list = {0};
	uint64_t largest;

	if (!parse_number(record->v[1], &largest))
		return error_new("'%s' is not a size", record->v[1]);
	for (size_t i = 2; i < record->n; i++)
		vec_push(&scratch, &list,
		         (struct request){METHOD_GET, record->v[i],
		                          path_join(&scratch, session->folder, record->v[i]),
		                          largest});
	return http_run(session->multi, session->url, &list);
}

static bool make_archive(const strv *put, const char *path)
{
	autoarena struct arena scratch = {0};
	autoclose int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	autoerror struct error *error =
		fd < 0 ? error_errno("cannot create %s", path)
		       : result_archive_write(put->v[PUT_RESULT], put->v[PUT_LOG], fd);

	if (error)
		log_warning("cannot send %s to the remote cache: %s", put->v[PUT_RESULT],
		            error_message(&scratch, error));
	return !error;
}

// A record goes up after its archive, so that nobody finds the one without the other.
static struct error *put(const struct session *session, const put_list *puts)
{
	autoarena struct arena scratch = {0};
	requests looks = {0}, archives = {0}, records_sent = {0};

	vec_each (each, puts)
		if (!*(*each)->v[PUT_ALWAYS])
			vec_push(&scratch, &looks,
			         (struct request){METHOD_HEAD, (*each)->v[PUT_ARCHIVE]});
	TRY(http_run(session->multi, session->url, &looks));
	vec_each (each, puts) {
		const char *const *field = (*each)->v;
		const char *path =
			arena_printf(&scratch, "%s/%zu.tar.zst", session->folder, archives.n);
		bool there = false;

		vec_each (look, &looks)
			there |= look->done && look->name == field[PUT_ARCHIVE];
		if (!there && !make_archive(*each, path))
			continue;
		if (!there)
			vec_push(&scratch, &archives,
			         (struct request){METHOD_PUT, field[PUT_ARCHIVE], path});
		for (size_t i = PUT_NAMES; i < (*each)->n; i++)
			vec_push(&scratch, &records_sent,
			         (struct request){METHOD_PUT, field[i], field[PUT_RECORD]});
	}
	TRY(http_run(session->multi, session->url, &archives));
	return http_run(session->multi, session->url, &records_sent);
}

static struct error *carry_out(struct session *session, const records *list)
{
	autoarena struct arena scratch = {0};
	put_list puts = {0};

	vec_each (record, list) {
		if (record_is(record, "url", 1))
			session->url = arena_strdup(session->arena, record->v[1]);
		else if (record_is(record, "folder", 1))
			session->folder = arena_strdup(session->arena, record->v[1]);
		else if (record_is(record, "limit", 1))
			TRY(limit_set(record->v[1]));
		else if (record_is(record, "get", 1))
			TRY(get(session, record));
		else if (record_is(record, "put", PUT_NAMES))
			vec_push(&scratch, &puts, record);
		session->sending |= puts.n != 0;
		if (puts.n == PUT_AT_ONCE || (puts.n && record == &list->v[list->n - 1])) {
			TRY(put(session, &puts));
			puts.n = 0;
		}
	}
	return NULL;
}

static struct error *serve(struct session *session)
{
	autobuf struct buf unread = {0};

	while (read_some(STDIN_FILENO, &unread) > 0) {
		autoarena struct arena scratch = {0};
		records list = {0};

		TRY(records_take(&scratch, &unread, &list));
		TRY(carry_out(session, &list));
	}
	return NULL;
}

static struct error *run(void)
{
	autoarena struct arena arena = {0};
	struct session session = {&arena, curl_multi_init(), "", ""};
	autoerror struct error *error =
		session.multi ? serve(&session) : error_new("cannot start libcurl");

	curl_multi_cleanup(session.multi);
	// A server that will not be written to may still be read.
	if (error && session.sending && error->code == EACCES)
		log_warning("nothing more is sent to the remote cache: %s",
		            error_text(&arena, error));
	else if (error && http_give_up())
		log_warning("the run goes on without the remote cache: %s",
		            error_text(&arena, error));
	return NULL;
}

int main(int argc, char **argv)
{
	return easy_main(argc, argv, run);
}
