// SPDX-License-Identifier: GPL-2.0-or-later
#include "publish/tool/link.h"

#include "net/batch.h"
#include "publish/catalog.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

// Below this many bytes a second, a transfer counts as waiting.
static const double slowest_rate = 8 << 10;
static const double first_progress = 2, longest_silence = 30;

void call_free(struct call *call)
{
	buf_free(&call->body);
}

static const char *url_of(const struct link *link, const char *name)
{
	return arena_printf(link->arena, "%s/%s", link->url,
	                    percent_encode(link->arena, name, "-._~/"));
}

static struct error *check_pace(double start, uint64_t moved)
{
	if (monotonic_seconds() - start >
	    (double)limit_get(LIMIT_STORE_WAIT) + (double)moved / slowest_rate)
		return limit_error(LIMIT_STORE_WAIT, "the server is too slow");
	return NULL;
}

static struct error *receive(void *owner, const char *bytes, size_t size)
{
	struct call *call = owner;

	if (call->body.size + size > limit_get(LIMIT_CATALOG_SIZE))
		return limit_error(LIMIT_CATALOG_SIZE, "it is too large");
	buf_add(&call->body, bytes, size);
	return NULL;
}

static bool tolerates(struct call *call, long status)
{
	autofree char *word = xasprintf("%ld", status);

	call->refusal = call->tolerated && has_word(call->tolerated, word) ? status : 0;
	return call->refusal != 0;
}

static struct error *perform(const struct link *link, struct call *call,
                             struct http_request *request)
{
	struct arena *arena = link->arena;
	struct http_request *ended = NULL;
	double start = monotonic_seconds();

	*request = (struct http_request){
		.method = streq(call->verb, "GET")    ? HTTP_GET
	                  : streq(call->verb, "HEAD") ? HTTP_HEAD
	                  : streq(call->verb, "PUT")  ? HTTP_PUT
	                                              : HTTP_OTHER,
		.verb = call->verb,
		.url = url_of(link, call->name),
		.credentials = &link->credentials,
		.stall_seconds = (long)limit_get(LIMIT_STORE_WAIT),
		.upload = call->file,
		.lines = {call->condition},
		.receive = receive,
		.owner = call,
	};
	if (request->method == HTTP_GET || request->method == HTTP_HEAD)
		request->lines[0] = "Cache-Control: no-cache";
	// Without the host, which a server behind a proxy would not know for its own.
	if (call->destination) {
		request->lines[0] = ends_with(call->name, "/") ? "Overwrite: F" : "Overwrite: T";
		request->lines[1] = arena_printf(
			arena, "Destination: %s",
			strchr(strstr(url_of(link, call->destination), "//") + 2, '/'));
	}
	buf_free(&call->body);
	TRY(http_start(link->client, request));
	while (!ended) {
		TRY(check_pace(start,
		               request->received + http_figure(request, CURLINFO_SIZE_UPLOAD_T)));
		TRY(http_wait(link->client, &ended));
	}
	call->tag = request->tag ? arena_strdup(arena, request->tag) : NULL;
	call->from_s3 = request->from_s3;
	return NULL;
}

static struct error *call_server(const struct link *link, struct call *call)
{
	for (struct retries retries = {0};;) {
		CLEANUP(http_close) struct http_request request = {0};
		autoerror struct error *fault = NULL;

		TRY(perform(link, call, &request));
		if (tolerates(call, http_status(&request, "http")))
			return NULL;
		if (http_judge(&request, &fault) != VERDICT_RETRY ||
		    !http_may_retry(&request, &retries))
			return error_take(&fault);
		while (monotonic_seconds() < retries.not_before)
			usleep(HTTP_TICK_MILLISECONDS * 1000);
	}
}

// A file that has no name until it is whole leaves nothing behind after a kill.
static struct error *put_file(struct arena *arena, const char *from, const char *to)
{
	TRY(folder_make(path_folder(arena, to)));

	autoclose int source = open(from, O_RDONLY | O_CLOEXEC);
	autoclose int fd = open(path_folder(arena, to), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0644);

	if (source < 0 || fd < 0 || file_exists(to))
		return file_copy(from, to);
	TRY(copy_fd(source, fd, to));
	if (fchmod(fd, 0644) < 0 || fsync(fd) < 0)
		return error_errno("cannot write %s", to);
	return linkat(AT_FDCWD, arena_printf(arena, "/proc/self/fd/%d", fd), AT_FDCWD, to,
	              AT_SYMLINK_FOLLOW) == 0
	               ? NULL
	               : file_copy(from, to);
}

static struct error *get_file(const struct link *link, struct call *call)
{
	autoclose int folder = open(link->folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	autoclose int fd =
		folder < 0 ? -1 : open_beneath(folder, call->name, O_RDONLY | O_NONBLOCK);

	return fd < 0 ? error_errno("cannot read it")
	              : read_limited(fd, &call->body, LIMIT_CATALOG_SIZE);
}

static struct error *act_on_folder(const struct link *link, struct call *call)
{
	struct arena *arena = link->arena;
	const char *path = path_clean(arena, path_join(arena, link->folder, call->name));

	if (streq(call->verb, "GET"))
		return get_file(link, call);
	if (streq(call->verb, "PUT"))
		return put_file(arena, call->file, path);
	if (streq(call->verb, "MKCOL"))
		return folder_make(path);
	if (streq(call->verb, "DELETE"))
		return folder_remove(path);
	return rename(path, path_join(arena, link->folder, call->destination)) < 0
	               ? error_errno("cannot rename it")
	               : NULL;
}

// A link in a folder that others write to must not lead our writes out of it.
static struct error *check_beneath(const struct link *link, const char *name)
{
	autoclose int folder = open(link->folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	autoclose int fd = folder < 0 ? -1 : open_beneath(folder, name, O_PATH);

	return fd < 0 && errno == EXDEV ? error_new("a symlink leads out of the store") : NULL;
}

static struct error *call_folder(const struct link *link, struct call *call)
{
	TRY(check_beneath(link, call->name));
	if (call->destination)
		TRY(check_beneath(link, call->destination));

	autoerror struct error *error = act_on_folder(link, call);
	int code = error ? error->code : 0;

	return tolerates(call, code == ENOENT                        ? 404
	                       : code == ENOTEMPTY || code == EEXIST ? 412
	                                                             : 0)
	               ? NULL
	               : error_take(&error);
}

struct error *link_call(struct link *link, struct call *call)
{
	return error_wrap(link->folder ? call_folder(link, call) : call_server(link, call), "%s %s",
	                  call->verb, call->name);
}

struct error *link_make_folder(struct link *link, const char *name)
{
	if (link->credentials.region)
		return NULL;

	strv parts = strv_split(link->arena, name, '/');
	const char *path = "";

	// Whatever keeps a folder from being made also fails the request that needs it.
	for (size_t i = 0; i <= parts.n; i++) {
		autocall struct call call = {"MKCOL", path,
		                             .tolerated = "400 401 403 404 405 409 412 501"};

		if (!map_has(&link->made, path))
			TRY(link_call(link, &call));
		map_put(link->arena, &link->made, path, NULL);
		if (i < parts.n)
			path = arena_printf(link->arena, "%s%s/", path, parts.v[i]);
	}
	return NULL;
}

struct pace {
	double start, next;
	uint64_t total;
};

// Lines, and ever fewer, since the reader is mostly the log of a CI job.
static void show_progress(struct pace *pace, uint64_t moved)
{
	autoarena struct arena scratch = {0};
	double passed = monotonic_seconds() - pace->start;

	if (passed < pace->next)
		return;
	pace->next = passed + (passed < longest_silence ? passed : longest_silence);
	log_note("sent %s of %s", human_size(&scratch, moved < pace->total ? moved : pace->total),
	         human_size(&scratch, pace->total));
}

struct error *link_upload(struct link *link, const char *folder, const strv *names)
{
	struct arena *arena = link->arena;
	struct pace pace = {monotonic_seconds(), first_progress, 0};
	batch_items items = {0};
	CLEANUP(batch_free)
	struct batch batch = {.arena = arena,
	                      .client = link->client,
	                      .url = link->url,
	                      .credentials = &link->credentials,
	                      .stall_seconds = (long)limit_get(LIMIT_STORE_WAIT),
	                      .items = &items};
	uint64_t *sizes = arena_array(arena, uint64_t, names->n), moved = 0;
	struct stat status;

	for (size_t i = 0; i < names->n; i++) {
		const char *path = path_join(arena, folder, names->v[i]);

		TRY(link_make_folder(link, path_folder(arena, names->v[i])));
		pace.total += sizes[i] = stat(path, &status) == 0 ? status.st_size : 0;
		vec_push(arena, &items,
		         (struct batch_item){.method = HTTP_PUT,
		                             .name = percent_encode(arena, names->v[i], "-._~/"),
		                             .path = path});
	}
	for (size_t i = 0; link->folder && i < names->n; i++) {
		TRY(link_call(link, &(struct call){"PUT", names->v[i], items.v[i].path}));
		show_progress(&pace, moved += sizes[i]);
	}
	while (link->url && batch.finished < items.n) {
		TRY(error_wrap(batch_step(&batch), "cannot send the packages"));
		// Each answer is worth a second, however small the file.
		TRY(check_pace(pace.start + (double)batch.finished, batch_moved(&batch)));
		show_progress(&pace, batch_moved(&batch));
	}
	vec_each (item, &items)
		if (link->url && !item->done)
			return item->failure
			               ? error_wrap(error_copy(item->failure), "PUT %s", item->name)
			               : error_new("the server did not take %s", item->name);
	return NULL;
}

struct error *link_open(struct link *link, const char *store)
{
	struct arena *arena = link->arena;
	const char *bucket = skip_prefix(store, "s3://");

	if (*store == '/') {
		link->folder = store;
		return NULL;
	}
	if (bucket) {
		TRY(credentials_read_aws(arena, &link->credentials));
		store = s3_url(arena, &link->credentials, bucket);
	} else {
		TRY(credentials_read(arena, &link->credentials));
	}

	size_t length = strlen(store);

	while (store[length - 1] == '/')
		length--;
	link->url = arena_strndup(arena, store, length);
	if (link->credentials.token || link->credentials.region || !getenv("AWS_ACCESS_KEY_ID"))
		return NULL;

	// AWS's variables may be meant for something else, so only a server of that kind gets them.
	autocall struct call call = {"HEAD", CATALOG_FILE, .tolerated = "400 401 403 404"};

	TRY(link_call(link, &call));
	return call.from_s3 ? credentials_read_aws(arena, &link->credentials) : NULL;
}
