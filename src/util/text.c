// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/text.h"

#include "util/buf.h"
#include "util/str.h"

#include <iconv.h>
#include <wchar.h>

// Wide characters are the one target that every C library has built in: a root may have none of
// glibc's gconv modules.
static size_t read_utf8(const char *text, size_t size, size_t *characters)
{
	char *in = (char *)text;

	for (; size && (unsigned char)*in <= 0x7f; in++, size--)
		++*characters;
	if (!size)
		return (size_t)(in - text);

	iconv_t converter = iconv_open("WCHAR_T", "UTF-8");
	const char *end = in;

	if ((intptr_t)converter == -1)
		out_of_memory();
	for (;; end = in, ++*characters) {
		wchar_t character = 0;
		char *out = (char *)&character;
		size_t room = sizeof(character);

		iconv(converter, &in, &size, &out, &room);
		// glibc also reads numbers that lie beyond Unicode.
		if (room || character > 0x10ffff)
			break;
	}
	iconv_close(converter);
	return (size_t)(end - text);
}

size_t utf8_span(const char *text, size_t size)
{
	return read_utf8(text, size, &(size_t){0});
}

bool utf8_valid(const char *text, size_t size)
{
	return utf8_span(text, size) == size;
}

size_t utf8_count(const char *text, size_t size)
{
	size_t count = 0;

	for (size_t at = 0; (at += read_utf8(text + at, size - at, &count)) < size; at++)
		count++;
	return count;
}

static const char *replace_invalid(struct arena *arena, const char *text, bool with_hex)
{
	autobuf struct buf mended = {0};

	for (const char *end = text + strlen(text);; text++) {
		size_t good = utf8_span(text, (size_t)(end - text));

		if (text + good == end)
			return mended.size ? arena_printf(arena, "%s%s", mended.data, text) : text;
		buf_add(&mended, text, good);
		text += good;
		if (with_hex)
			buf_printf(&mended, "\\x%02x", (unsigned char)*text);
		else
			buf_puts(&mended, REPLACEMENT_CHARACTER);
	}
}

const char *utf8_mend(struct arena *arena, const char *text)
{
	return replace_invalid(arena, text, false);
}

const char *text_printable(struct arena *arena, const char *text)
{
	autobuf struct buf shown = {0};

	autofree char *masked = secrets_mask_some(xstrdup(text), MASK_ADDRESSES);

	text = replace_invalid(arena, masked, true);
	for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
		// U+0080 to U+009F are control characters too.
		if (at[0] == 0xc2 && at[1] < 0xa0)
			buf_printf(&shown, "\\x%02x", *++at);
		else if ((*at < ' ' && *at != '\t') || *at == 0x7f)
			buf_printf(&shown, "\\x%02x", *at);
		else
			buf_putc(&shown, (char)*at);
	}
	return buf_copy(arena, &shown);
}

struct error *error_not_utf8(struct place place, const char *what)
{
	return error_advise(error_at(place, "%s has bytes that are not UTF-8", what),
	                    "save it as UTF-8");
}

struct error *text_expect_utf8(const char *text, struct place start)
{
	size_t good = utf8_span(text, strlen(text));

	if (!text[good])
		return NULL;
	start.line += text_line_at(text, good) - 1;
	return error_not_utf8(start, "the file");
}

struct error *text_expect_merged(const char *text, const char *file)
{
	for (const char *at = text; *at; at = strchrnul(at, '\n'), at += *at != '\0')
		if (strchr("<|=>", *at) && strspn(at, (char[]){*at, '\0'}) >= strlen("<<<<<<<"))
			return error_advise(
				error_at((struct place){file, text_line_at(text, at - text)},
			                 "the file has a merge conflict"),
				"resolve it, or take one side's file whole");
	return NULL;
}

static struct error *from_utf16(struct arena *arena, const char **bytes, size_t *size)
{
	size_t room = *size * 2;
	char *in = (char *)*bytes, *decoded = arena_alloc(arena, room + 1, 1), *out = decoded;
	iconv_t converter = iconv_open("UTF-8", "UTF-16");

	if ((intptr_t)converter == -1)
		return error_advise(error_new("the file is in UTF-16"), "save it as UTF-8");

	size_t result = iconv(converter, &in, size, &out, &room);

	iconv_close(converter);
	if (result == (size_t)-1)
		return error_advise(error_new("the file is damaged UTF-16"), "save it as UTF-8");
	*bytes = decoded;
	*size = (size_t)(out - decoded);
	return NULL;
}

struct error *text_normalise(struct arena *arena, const char *bytes, size_t size, char **text)
{
	if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
		TRY(from_utf16(arena, &bytes, &size));
	if (size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) {
		bytes += 3;
		size -= 3;
	}
	if (size && memchr(bytes, '\0', size))
		return error_advise(
			error_new("the file is binary, or UTF-16 without a byte-order mark"),
			"save it as UTF-8 text");
	*text = arena_strndup(arena, bytes, size);

	char *out = strchr(*text, '\r');
	// A file with no LF at all ends its lines with CR alone.
	bool lone_returns = out && !strchr(*text, '\n');

	if (!out)
		return NULL;
	for (const char *in = out; *in; in++)
		if (*in != '\r' || (in[1] != '\n' && (in[1] || lone_returns)))
			*out++ = *in == '\r' && lone_returns ? '\n' : *in;
	*out = '\0';
	return NULL;
}

struct error *text_decode(struct arena *arena, const char *bytes, size_t size, const char *file,
                          const char **text)
{
	char empty[] = "", *normal = empty;

	TRY(error_locate(text_normalise(arena, bytes, size, &normal), (struct place){file, 0}));
	*text = normal;
	return NULL;
}

unsigned text_line_at(const char *text, size_t offset)
{
	unsigned line = 1;

	for (size_t i = 0; i < offset && text[i]; i++)
		line += text[i] == '\n';
	return line;
}

strv text_lines(struct arena *arena, const char *text)
{
	strv lines = strv_split(arena, text, '\n');

	if (!*lines.v[lines.n - 1])
		lines.n--;
	return lines;
}
