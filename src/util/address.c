// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/address.h"

#include "util/buf.h"
#include "util/str.h"

#include <string.h>
#include <strings.h>

#define SEPARATORS "?&;#"

enum {
	SHORTEST_TOKEN = 8
};

struct address {
	const char *whole, *shown;
};

// A NUL stops it too.
static const char *find_any(const char *at, const char *end, const char *characters)
{
	while (at < end && !strchr(characters, *at))
		at++;
	return at;
}

static bool has_ending(const char *start, const char *end, const char *const *endings)
{
	for (; *endings; endings++) {
		size_t length = strlen(*endings);

		if ((size_t)(end - start) >= length && !strncasecmp(end - length, *endings, length))
			return true;
	}
	return false;
}

// The @ that ends the user and the password, or NULL.
static const char *find_user_end(const char *start, const char *end)
{
	const char *path = find_any(start, end, "/?#"), *at = memrchr(start, '@', path - start);
	const char *colon = memchr(start, ':', path - start);

	// What cannot be a port starts a password with a slash that should have been escaped.
	if (at || !colon || *start == '[')
		return at;
	for (const char *port = colon + 1, *stop = find_any(colon, path, ",|')"); port < stop;
	     port++)
		if (!strchr(DIGITS, *port))
			return memchr(path, '@', end - path);
	return NULL;
}

static void add_parameters(struct arena *arena, const char *at, const char *end,
                           address_secrets *found)
{
	static const char *const secret[] = {
		"auth",      "authorization", "credential", "credentials", "jwt",
		"key",       "keyid",         "pass",       "passwd",      "password",
		"pwd",       "secret",        "session",    "sessionid",   "sig",
		"signature", "ticket",        "token",      NULL};
	// What forges and download pages call the parts of a file's name.
	static const char plain[] = "a at branch commit download f file filename format h hb id "
				    "name p package path r ref ref_type rev revision sf sha tag v "
				    "version";

	bool in_query = false;

	while ((at = find_any(at, end, SEPARATORS)) < end) {
		in_query = *at == '?' || (in_query && *at != '#');

		const char *name = at + 1, *equals = find_any(name, end, "=" SEPARATORS);
		bool named = equals < end && *equals == '=';
		const char *value = named ? equals + 1 : name;
		bool certain = named && has_ending(name, equals, secret);

		at = find_any(value, end, SEPARATORS "'\\)");
		if (certain ? at > value
		            : in_query && at - value >= SHORTEST_TOKEN &&
		                      !has_word(plain, arena_strndup(arena, name, equals - name)))
			vec_push(arena, found, (struct address_secret){value, at, name, certain});
	}
}

address_secrets address_secrets_in(struct arena *arena, const char *bytes, size_t size)
{
	const char *last = bytes + size, *next = memmem(bytes, size, "://", 3);
	address_secrets found = {0};

	while (next) {
		const char *start = next + 3;
		bool ssh = has_ending(bytes, next, (const char *[]){"ssh", NULL});

		next = memmem(start, last - start, "://", 3);

		const char *end = find_any(start, next ? next : last, WHITE_SPACE "\"<>`");
		const char *at = find_user_end(start, end);

		// A user without a password is mostly a token, but ssh takes none.
		if (at && at > start && (!ssh || memchr(start, ':', at - start)))
			vec_push(arena, &found, (struct address_secret){start, at, NULL, true});
		add_parameters(arena, at ? at : start, end, &found);
	}
	return found;
}

bool text_may_hold_secret(const char *text)
{
	autoarena struct arena scratch = {0};

	return address_secrets_in(&scratch, text, strlen(text)).n;
}

static const char *leave_out(struct arena *arena, const char *text, bool only_certain)
{
	autoarena struct arena scratch = {0};
	address_secrets found = address_secrets_in(&scratch, text, strlen(text));
	autobuf struct buf kept = {0};

	vec_each (secret, &found) {
		if (only_certain && !secret->certain)
			continue;
		buf_add(&kept, text, (secret->name ? secret->name : secret->start) - text);
		// One separator goes with it: the next, or else the one before.
		text = secret->end;
		if (!secret->name || *text == '&' || *text == ';')
			text++;
		else if (kept.size)
			buf_resize(&kept, kept.size - 1);
	}
	return arena_printf(arena, "%s%s", buf_text(&kept), text);
}

const char *text_without_secrets(struct arena *arena, const char *text)
{
	return leave_out(arena, text, true);
}

const struct address *address_new(struct arena *arena, const char *text)
{
	struct address address = {text, leave_out(arena, text, false)};

	return arena_copy(arena, &address, sizeof(address));
}

const char *address_shown(const struct address *address)
{
	return address->shown;
}

const char *address_reveal(const struct address *address)
{
	return address->whole;
}

bool addresses_have(const addresses *list, const char *text)
{
	vec_each (address, list)
		if (streq((*address)->whole, text))
			return true;
	return false;
}
