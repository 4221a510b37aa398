// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/document.h"

#include "report/log_tail.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <time.h>

#define MARKUP "&<>\"'"

enum {
	LOG_LINES = 40,
	LONGEST_DATE = 64,
};

// Nearly all text is, and a run with nothing to build spends much of its time here.
static bool is_plain(const char *text)
{
	const char *end = text;

	while (*end >= ' ' && *end <= '~')
		end++;
	return !*end && !strpbrk(text, MARKUP);
}

static void add_escaped(struct buf *buf, const char *text)
{
	autoarena struct arena scratch = {0};

	if (is_plain(text)) {
		buf_puts(buf, text);
		return;
	}
	for (text = text_printable(&scratch, text); *text; text++) {
		// U+FFFE and U+FFFF are valid UTF-8, but no XML parser takes them.
		if (starts_with(text, "\xef\xbf\xbe") || starts_with(text, "\xef\xbf\xbf")) {
			buf_puts(buf, "&#xfffd;");
			text += 2;
		} else if (strchr(MARKUP, *text)) {
			buf_printf(buf, "&#%d;", *text);
		} else {
			buf_putc(buf, *text);
		}
	}
}

void document_add(struct document *document, const char *template, ...)
{
	va_list arguments;

	va_start(arguments, template);
	for (const char *gap; (gap = strstr(template, "{}")); template = gap + strlen("{}")) {
		const char *text = va_arg(arguments, const char *);

		buf_add(&document->text, template, (size_t)(gap - template));
		add_escaped(&document->text, text ? text : "");
	}
	va_end(arguments);
	buf_puts(&document->text, template);
}

void document_add_log(struct document *document, const struct outcome *outcome)
{
	autoarena struct arena scratch = {0};
	strv lines = outcome->log ? log_tail(&scratch, outcome->log, LOG_LINES) : (strv){0};

	vec_each (line, &lines)
		document_add(document, "{}\n", *line);
}

const char *document_path(struct arena *arena, const struct document *document, const char *path)
{
	const char *inside = path_inside(path, document->output);

	return inside ? inside : path_relative(arena, document->output, path);
}

const char *document_date(struct arena *arena, const struct document *document, const char *format)
{
	char *date = arena_array(arena, char, LONGEST_DATE);
	time_t seconds = (time_t)document->start;
	struct tm parts;

	if (gmtime_r(&seconds, &parts))
		strftime(date, LONGEST_DATE, format, &parts);
	return date;
}
