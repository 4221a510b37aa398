// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/tool/easy.h"

#include "config.h"
#include "util/log.h"

#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

// The curl program reads these variables, but the library does not. Some TLS back ends know no
// folders or no HTTPS proxies, which is no reason to give up a download that may need neither.
static struct error *set_authorities(CURL *handle)
{
	const char *bundle = variable("CURL_CA_BUNDLE"), *folder = variable("SSL_CERT_DIR");

	if (bundle || (bundle = variable("SSL_CERT_FILE"))) {
		EASY_SET(handle, CURLOPT_CAINFO, bundle);
		curl_easy_setopt(handle, CURLOPT_PROXY_CAINFO, bundle);
	}
	if (folder) {
		curl_easy_setopt(handle, CURLOPT_CAPATH, folder);
		curl_easy_setopt(handle, CURLOPT_PROXY_CAPATH, folder);
	}
	return NULL;
}

struct error *easy_set_common(CURL *handle)
{
	EASY_SET(handle, CURLOPT_NOSIGNAL, 1L);
	EASY_SET(handle, CURLOPT_USERAGENT, "exbuild/" EXBUILD_VERSION);
	// Servers label a .tar.gz "Content-Encoding: gzip"; its checksum is of those very bytes.
	EASY_SET(handle, CURLOPT_HTTP_CONTENT_DECODING, 0L);
	return set_authorities(handle);
}

#if CURL_AT_LEAST_VERSION(7, 85, 0)
struct error *easy_set_protocols(CURL *handle, const char *first, const char *redirected)
{
	EASY_SET(handle, CURLOPT_PROTOCOLS_STR, first);
	EASY_SET(handle, CURLOPT_REDIR_PROTOCOLS_STR, redirected);
	return NULL;
}
#else
static long protocol_bits(const char *list)
{
	static const struct {
		const char *name;
		long bit;
	} known[] = {
		{",file,", CURLPROTO_FILE},   {",ftp,", CURLPROTO_FTP},
		{",ftps,", CURLPROTO_FTPS},   {",http,", CURLPROTO_HTTP},
		{",https,", CURLPROTO_HTTPS},
	};
	autofree char *enclosed = xasprintf(",%s,", list);
	long bits = 0;

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		if (strstr(enclosed, known[i].name))
			bits |= known[i].bit;
	return bits;
}

struct error *easy_set_protocols(CURL *handle, const char *first, const char *redirected)
{
	EASY_SET(handle, CURLOPT_PROTOCOLS, protocol_bits(first));
	EASY_SET(handle, CURLOPT_REDIR_PROTOCOLS, protocol_bits(redirected));
	return NULL;
}
#endif

void easy_add_header(struct curl_slist **headers, const char *name, const char *value)
{
	autofree char *line = xasprintf("%s: %s", name, value);

	*headers = curl_slist_append(*headers, line);
	if (!*headers)
		out_of_memory();
}

struct error *multi_error(CURLMcode code)
{
	return code ? error_new("libcurl failed: %s", curl_multi_strerror(code)) : NULL;
}

int easy_main(int argc, char **argv, struct error *(*run)(void))
{
	if (argc > 1 || isatty(STDIN_FILENO)) {
		log_note("%s is a part of exbuild, which runs it when it is needed", argv[0]);
		return 2;
	}
	// No transfer outlives exbuild.
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	// With CURLOPT_NOSIGNAL, ignoring SIGPIPE is up to us.
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	CURLcode code = curl_global_init(CURL_GLOBAL_DEFAULT);
	autoerror struct error *error =
		code ? error_new("cannot start libcurl: %s", curl_easy_strerror(code)) : run();

	if (!code)
		curl_global_cleanup();
	log_redirect(NULL, NULL);
	if (error)
		log_error(error);
	return error ? 1 : 0;
}
