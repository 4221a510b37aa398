// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/text.h"

#include "util/buf.h"
#include "util/str.h"

#include <iconv.h>

size_t utf8_length(const char *text, size_t size)
{
	static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
	const unsigned char *bytes = (const unsigned char *)text;

	if (!size || bytes[0] < 0x80)
		return size ? 1 : 0;

	size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
	uint32_t point = bytes[0] & (0x7fU >> length);

	if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > size)
		return 0;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		point = point << 6 | (bytes[i] & 0x3f);
	}
	if (point < lowest[length] || point > 0x10ffff || (point >= 0xd800 && point < 0xe000))
		return 0;
	return length;
}

bool utf8_valid(const char *text, size_t size)
{
	for (size_t at = 0, length; at < size; at += length)
		if (!(length = utf8_length(text + at, size - at)))
			return false;
	return true;
}

const char *utf8_mend(struct arena *arena, const char *text)
{
	autobuf struct buf mended = {0};
	size_t size = strlen(text);

	if (utf8_valid(text, size))
		return text;
	for (size_t at = 0; at < size;) {
		size_t length = utf8_length(text + at, size - at);
		unsigned char byte = (unsigned char)text[at];

		if (length)
			buf_add(&mended, text + at, length);
		else
			buf_printf(&mended, "%c%c", 0xc0 | byte >> 6, 0x80 | (byte & 0x3f));
		at += length ? length : 1;
	}
	return buf_copy(arena, &mended);
}

const char *text_printable(struct arena *arena, const char *text)
{
	autobuf struct buf shown = {0};

	for (const unsigned char *at = (const unsigned char *)utf8_mend(arena, text); *at; at++) {
		if (at[0] == 0xc2 && at[1] < 0xa0)
			buf_printf(&shown, "\\x%02x", *++at);
		else if ((*at < ' ' && *at != '\t') || *at == 0x7f)
			buf_printf(&shown, "\\x%02x", *at);
		else
			buf_putc(&shown, (char)*at);
	}
	return buf_copy(arena, &shown);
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

struct error *text_decode(struct arena *arena, const char *bytes, size_t size, const char **text)
{
	char empty[] = "", *normal = empty;

	TRY(text_normalise(arena, bytes, size, &normal));
	*text = utf8_mend(arena, normal);
	return NULL;
}

strv text_lines(struct arena *arena, const char *text)
{
	strv lines = strv_split(arena, text, '\n');

	if (!*lines.v[lines.n - 1])
		lines.n--;
	return lines;
}
