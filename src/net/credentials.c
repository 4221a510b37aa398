// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/credentials.h"

#include "util/address.h"
#include "util/path.h"
#include "util/str.h"

#include <openssl/evp.h>

enum {
	SHORTEST_WORD = 6,
	SHORTEST_RARE_WORD = 10,
	SHORTEST_TOKEN_AS_USER = 16,
};

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

// The first that has a value. One that was set from a file may bring the end of its line along.
static const char *first_variable(struct arena *arena, const char *names)
{
	strv list = strv_words(arena, names);

	vec_each (name, &list) {
		const char *value = variable(*name) ? str_collapse(arena, variable(*name)) : "";

		if (*value)
			return value;
	}
	return NULL;
}

struct error *credentials_read_aws(struct arena *arena, struct credentials *credentials)
{
	const char *region =
		first_variable(arena, REMOTE_REGION_VARIABLE " AWS_REGION AWS_DEFAULT_REGION");

	*credentials =
		(struct credentials){.region = region ? region : "us-east-1",
	                             .key_id = first_variable(arena, "AWS_ACCESS_KEY_ID"),
	                             .secret_key = first_variable(arena, "AWS_SECRET_ACCESS_KEY"),
	                             .session_token = first_variable(arena, "AWS_SESSION_TOKEN")};
	if (!credentials->key_id || !credentials->secret_key)
		return error_new("S3 needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
	return NULL;
}

struct error *credentials_read(struct arena *arena, struct credentials *credentials)
{
	const char *token = first_variable(arena, REMOTE_TOKEN_VARIABLE),
		   *region = first_variable(arena, REMOTE_REGION_VARIABLE);

	*credentials = (struct credentials){.token = token};
	// Only the region says that the caller means AWS's variables for this server.
	if (token || !region)
		return NULL;
	return error_wrap(credentials_read_aws(arena, credentials),
	                  REMOTE_REGION_VARIABLE " is set");
}

const char *s3_url(struct arena *arena, const struct credentials *credentials,
                   const char *bucket_and_path)
{
	const char *endpoint = first_variable(arena, "AWS_ENDPOINT_URL_S3 AWS_ENDPOINT_URL"),
		   *path = percent_encode(arena, bucket_and_path, "-._~/"),
		   *domain = starts_with(credentials->region, "cn-") ? "amazonaws.com.cn"
	                                                             : "amazonaws.com";
	int bucket = (int)strcspn(path, "/");

	if (endpoint)
		return arena_printf(arena, "%s%s%s%s", strstr(endpoint, "://") ? "" : "https://",
		                    endpoint, ends_with(endpoint, "/") ? "" : "/", path);
	// No certificate covers a host with more dots.
	if (memchr(path, '.', bucket))
		return arena_printf(arena, "https://s3.%s.%s/%s", credentials->region, domain,
		                    path);
	return arena_printf(arena, "https://%.*s.s3.%s.%s%s", bucket, path, credentials->region,
	                    domain, path + bucket);
}

// The curl program reads these variables, but the library does not.
struct authorities authorities_read(void)
{
	const char *bundle = variable("CURL_CA_BUNDLE");

	return (struct authorities){bundle ? bundle : variable("SSL_CERT_FILE"),
	                            variable("SSL_CERT_DIR")};
}

// A password such as "build" or "1234" is known only beside its user: alone, it would mask half a
// log, and be found in every image.
static void learn_word(enum secret_owner owner, const char *source, const char *word, bool certain)
{
	autoarena struct arena scratch = {0};
	const char *plain = percent_decode(&scratch, word),
		   *spellings[] = {word, plain, percent_encode(&scratch, plain, "-._~")};
	size_t length = strlen(plain);
	bool common = length < SHORTEST_RARE_WORD &&
	              (made_of(plain, DIGITS) || made_of(plain, "abcdefghijklmnopqrstuvwxyz"));

	for (size_t i = 0; length >= SHORTEST_WORD && i < ARRAY_SIZE(spellings); i++)
		secret_add(owner, (struct secret){spellings[i], strlen(spellings[i]), source,
		                                  certain && !common});
}

// As an Authorization header has it.
static void learn_basic(enum secret_owner owner, const char *source, const char *login)
{
	autoarena struct arena scratch = {0};
	size_t length = strlen(login);
	char *encoded = arena_alloc(&scratch, length / 3 * 4 + 5, 1);

	EVP_EncodeBlock((unsigned char *)encoded, (const unsigned char *)login, (int)length);
	encoded[strcspn(encoded, "=")] = '\0';
	if (length < SHORTEST_RARE_WORD)
		encoded = arena_printf(&scratch, "Basic %s", encoded);
	secret_add(owner, (struct secret){encoded, strlen(encoded), source, true});
}

static void learn_login(enum secret_owner owner, const char *source, const char *login,
                        const char *host)
{
	autoarena struct arena scratch = {0};
	const char *user = arena_strndup(&scratch, login, strcspn(login, ":"));
	const char *password = login + strlen(user) + (login[strlen(user)] != '\0');
	// Forges take a token as the user, with no password or with this one.
	bool token = !*password || streq(password, "x-oauth-basic");

	learn_word(owner, source, token ? user : password, true);
	if (strlen(user) >= SHORTEST_TOKEN_AS_USER)
		learn_word(owner, source, user, false);
	learn_basic(owner, source,
	            percent_decode(&scratch, arena_printf(&scratch, "%s:%s", user, password)));
	if (!token)
		secret_add(
			owner,
			(struct secret){arena_printf(&scratch, "%s%.*s", login,
		                                     (int)strcspn(host, ":/,|" WHITE_SPACE), host),
		                        strlen(login), source, true});
}

void credentials_learn(enum secret_owner owner, const char *source, const char *text)
{
	autoarena struct arena scratch = {0};
	address_secrets found = address_secrets_in(&scratch, text, strlen(text));

	vec_each (secret, &found) {
		const char *value =
			arena_strndup(&scratch, secret->start, secret->end - secret->start);

		if (!secret->name)
			learn_login(owner, source, value, secret->end);
		// The rest of a recipe's parameters are mostly versions, which a log should show.
		else if (secret->certain || owner == SECRET_OF_CALLER)
			learn_word(owner, source, value, secret->certain);
	}
}

void credentials_learn_environment(void)
{
	autoarena struct arena scratch = {0};
	strv tokens = strv_words(&scratch,
	                         REMOTE_TOKEN_VARIABLE " AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN");
	strv servers = strv_words(&scratch, PROXY_VARIABLES " " GO_VARIABLES " " CARGO_VARIABLES);

	vec_each (name, &tokens)
		if (variable(*name))
			learn_word(SECRET_OF_CALLER, *name, str_collapse(&scratch, variable(*name)),
			           true);
	// A proxy needs no scheme.
	vec_each (name, &servers)
		if (variable(*name))
			credentials_learn(SECRET_OF_CALLER, *name,
			                  arena_printf(&scratch, "http://%s", variable(*name)));
}
