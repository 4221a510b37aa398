// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes addresses and masking. The first line is a password, and the rest the text around it.
#include "fuzz.h"

#include "net/credentials.h"
#include "util/address.h"
#include "util/path.h"
#include "util/str.h"

// No other part of an input can spell it by chance.
#define MARK "Hush0Hush1"

static void try_stream(const char *text, size_t piece)
{
	autobuf struct buf pending = {0}, masked = {0};

	for (size_t at = 0, size = strlen(text); at < size; at += piece) {
		buf_add(&pending, text + at, at + piece < size ? piece : size - at);
		secrets_mask_stream(&pending, false, &masked);
	}
	secrets_mask_stream(&pending, true, &masked);
	ENSURE(!pending.size && !strstr(buf_text(&masked), MARK));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size),
		   *rest = strchrnul(text, '\n'), *end = (const char *)data;
	address_secrets found = address_secrets_in(&arena, end, size);

	vec_each (secret, &found) {
		ENSURE(end <= secret->start && secret->start < secret->end);
		end = secret->end;
	}
	ENSURE(end <= (const char *)data + size);
	if (strstr(text, "Hush"))
		return 0;

	const char *password = percent_encode(
		&arena, arena_printf(&arena, "%.*s" MARK, (int)(rest - text), text), "-._~");
	const char *url =
		arena_printf(&arena, "https://me:%s@host/path?token=%s", password, password);
	const char *around = arena_printf(&arena, "%s %s %s", rest, url, rest);
	autofree char *unknown = secrets_mask_some(xstrdup(around), MASK_CERTAIN);

	ENSURE(streq(address_shown(address_new(&arena, url)), "https://host/path"));
	ENSURE(!strstr(unknown, MARK) && !strstr(text_without_secrets(&arena, around), MARK));

	// Once it is known, it is masked outside an address too.
	credentials_learn(SECRET_OF_RECIPE, "DOWNLOADS", around);
	around = arena_printf(&arena, "%s%s%s", rest, password, rest);

	autofree char *known = secrets_mask(xstrdup(around));

	ENSURE(!strstr(known, MARK));
	try_stream(around, size % 16 + 1);
	secrets_forget(SECRET_OF_RECIPE);
	return 0;
}
