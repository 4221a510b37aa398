// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes a server's answer to a download or to a request of --publish, and its Content-Encoding.
// The first byte chooses the request. The server is a thread on a local socket: there is no
// network.
#include "fuzz.h"

#include "fetch/tool/encoding.h"
#include "net/verdict.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

struct server {
	int listener;
	const uint8_t *answer;
	size_t size;
};

static void *serve(void *context)
{
	const struct server *server = context;
	autoclose int fd = accept(server->listener, NULL, NULL);
	autobuf struct buf request = {0};

	send(fd, server->answer, server->size, MSG_NOSIGNAL);
	shutdown(fd, SHUT_WR);
	error_free(read_all(fd, &request, "the request"));
	return NULL;
}

static struct error *receive(void *fd, const char *bytes, size_t size)
{
	return write_all(*(int *)fd, bytes, size, "the body");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const enum http_method methods[] = {HTTP_GET, HTTP_HEAD, HTTP_PUT, HTTP_OTHER};
	struct sockaddr_un address = {AF_UNIX};
	pthread_t thread;

	if (!size || size > 16 << 10)
		return 0;
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/socket", fuzz_folder());

	autoclose int listener = socket(AF_UNIX, SOCK_STREAM, 0), body = memfd_create("body", 0);
	struct server server = {listener, data + 1, size - 1};
	autoerror struct error *fault = NULL;
	CLEANUP(http_close)
	struct http_request request = {
		.method = methods[*data % 4],
		.verb = "MOVE",
		.url = "http://127.0.0.1/a",
		.credentials = &(struct credentials){0},
		.upload = "/dev/null",
		.offset = *data & 4,
		.decode = *data & 8,
		.stall_seconds = 1,
		.receive = receive,
		.owner = &body,
	};

	ENSURE(!bind(listener, (struct sockaddr *)&address, sizeof(address)) &&
	       !listen(listener, 1));
	ENSURE(!pthread_create(&thread, NULL, serve, &server));
	ENSURE(!http_open(&request));
	curl_easy_setopt(request.handle, CURLOPT_FOLLOWLOCATION, 0L);
	curl_easy_setopt(request.handle, CURLOPT_PROXY, "");
	curl_easy_setopt(request.handle, CURLOPT_UNIX_SOCKET_PATH, address.sun_path);
	curl_easy_setopt(request.handle, CURLOPT_FORBID_REUSE, 1L);
	request.code = curl_easy_perform(request.handle);
	ENSURE(request.code != CURLE_COULDNT_CONNECT);
	ENSURE(!pthread_join(thread, NULL) && !unlink(address.sun_path));

	bool done = http_judge(&request, &fault) == VERDICT_DONE;

	ENSURE(done == !fault && (!done || http_status(&request, "http") / 100 == 2));
	ENSURE(request.method == HTTP_GET || !request.received);
	// These go back to the server in a header.
	ENSURE(!request.tag || !strpbrk(request.tag, "\r\n"));
	ENSURE(!request.modified || !strpbrk(request.modified, "\r\n"));
	http_may_retry(&request, &(struct retries){0});
	if (request.encoding)
		ENSURE(!encoding_wraps_file(request.encoding, "a.tar.gz", body) ||
		       (encoding_is_known(request.encoding) &&
		        encoding_wraps_file(request.encoding, "a.tar", body)));
	return 0;
}
