// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes a server's answer to a download or to a request of --publish, and its Content-Encoding.
// The first byte chooses the request. The answer waits in a socket pair, so there is no network.
#include "fuzz.h"

#include "fetch/tool/encoding.h"
#include "net/verdict.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

static curl_socket_t give_socket(void *fd, curlsocktype purpose, struct curl_sockaddr *address)
{
	(void)purpose, (void)address;
	return take_fd(fd);
}

static int is_connected(void *context, curl_socket_t fd, curlsocktype purpose)
{
	(void)context, (void)fd, (void)purpose;
	return CURL_SOCKOPT_ALREADY_CONNECTED;
}

static struct error *receive(void *fd, const char *bytes, size_t size)
{
	return write_all(*(int *)fd, bytes, size, "the body");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const enum http_method methods[] = {HTTP_GET, HTTP_HEAD, HTTP_PUT, HTTP_OTHER};
	int ends[2];

	if (!size || size > 16 << 10)
		return 0;
	ENSURE(!socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends));

	autoclose int ours = ends[0], theirs = ends[1], body = memfd_create("body", 0);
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
		.receive = receive,
		.owner = &body,
	};

	ENSURE(!write_all(theirs, data + 1, size - 1, "the answer") && !shutdown(theirs, SHUT_WR));
	ENSURE(!http_open(&request));
	curl_easy_setopt(request.handle, CURLOPT_FOLLOWLOCATION, 0L);
	curl_easy_setopt(request.handle, CURLOPT_PROXY, "");
	curl_easy_setopt(request.handle, CURLOPT_OPENSOCKETFUNCTION, give_socket);
	curl_easy_setopt(request.handle, CURLOPT_OPENSOCKETDATA, &ours);
	curl_easy_setopt(request.handle, CURLOPT_SOCKOPTFUNCTION, is_connected);
	request.code = curl_easy_perform(request.handle);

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
