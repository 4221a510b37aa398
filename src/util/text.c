// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/text.h"

#include "util/buf.h"
#include "util/log.h"
#include "util/map.h"
#include "util/str.h"

#include <iconv.h>
#include <pthread.h>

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

static bool is_ascii_letter(unsigned char byte)
{
	return byte && strchr(LETTERS, byte);
}

// `before` is the byte that precedes a run of bytes above ASCII. The languages of Latin-1 have no
// control characters, few accented letters together, and those in words with plain ones. East Asian
// code pages take two bytes for each character.
static bool is_unlike_latin1(unsigned char before, const unsigned char *run, size_t length)
{
	size_t marks = 0;

	if (utf8_valid((const char *)run, length))
		return false;
	for (size_t i = 0; i < length; i++) {
		if (run[i] < 0xa0)
			return true;
		marks += run[i] != 0xa0;
	}
	return marks >= 4 ||
	       (marks >= 2 && !is_ascii_letter(before) && !is_ascii_letter(run[length]));
}

struct error *text_doubt_code_page(const char *text, const char *file)
{
	const unsigned char *bytes = (const unsigned char *)text;
	unsigned line = 1;

	for (size_t at = 0; bytes[at];) {
		size_t length = 0;

		while (bytes[at + length] >= 0x80)
			length++;
		if (length && is_unlike_latin1(at ? bytes[at - 1] : 0, bytes + at, length))
			return error_advise(
				error_at((struct place){file, line},
			                 "this line is read as Latin-1, and seems to be in another "
			                 "code page, such as GBK, CP949 or cp932"),
				"save the file as UTF-8");
		line += bytes[at] == '\n';
		at += length ? length : 1;
	}
	return NULL;
}

void text_warn_of_code_page(const char *text, const char *file)
{
	static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
	static struct arena arena;
	static struct map warned;
	autoerror struct error *doubt = text_doubt_code_page(text, file);

	if (!doubt || !file)
		return;
	pthread_mutex_lock(&guard);
	if (!map_has(&warned, file)) {
		map_put(&arena, &warned, arena_strdup(&arena, file), NULL);
		log_warning("%s", error_text(&arena, doubt));
	}
	pthread_mutex_unlock(&guard);
}

struct error *text_decode(struct arena *arena, const char *bytes, size_t size, const char *file,
                          const char **text)
{
	char empty[] = "", *normal = empty;

	TRY(error_locate(text_normalise(arena, bytes, size, &normal), (struct place){file, 0}));
	text_warn_of_code_page(normal, file);
	*text = utf8_mend(arena, normal);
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
