// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/comments.h"

#include "syntax/python.h"
#include "util/str.h"

struct language {
	const char *endings;
	const char *line;         // starts a comment after white space, outside quotes
	const char *whole_line;   // starts one only at the start of a line
	const char *open, *close; // of a comment that may have several lines
};

// The last stands for scripts and configuration of any other kind.
static const struct language languages[] = {
	{"c h cc cpp cxx hh hpp hxx inl tcc js mjs ts java css rs go vala vapi idl proto d", "//",
         NULL, "/*", "*/"},
	{"php", "//", "#", "/*", "*/"},
	{"xml xsl xsd dtd ui glade svg gir policy", NULL, NULL, "<!--", "-->"},
	{"el scm lisp cl", ";"},
	{"lua", "--", NULL, "--[[", "]]"},
	{"sql hs", "--"},
	{"tex sty cls erl hrl ps", "%"},
	{"vim", NULL, "\""},
	{"m4 ac", "#", "dnl"},
	{"tmac", NULL, ".\\\""},
	{"cmake", "#", NULL, "#[", "]"},
	{"", "#", ";"},
};

static char *blank(char *at, const char *end)
{
	for (; at < end; at++)
		if (*at != '\n')
			*at = ' ';
	return at;
}

// cmake's are like #[==[ this ]==].
static const char *block_end(const struct language *language, const char *at)
{
	autofree char *close = xstrdup(language->close);

	at += strlen(language->open);
	if (streq(language->open, "#[")) {
		int length = (int)strspn(at, "=");

		if (at[length] != '[')
			return strchrnul(at, '\n');
		free(close);
		close = xasprintf("]%.*s]", length, at);
	}

	const char *end = strstr(at, close);

	return end ? end + strlen(close) : strchr(at, '\0');
}

static bool opens(const char *at, const char *mark)
{
	return mark && *at == *mark && starts_with(at, mark);
}

// Quotes are followed only within a line, so that a stray one hides no more than that.
static void blank_plain_comments(char *text, const struct language *language)
{
	bool line_start = true;
	char quote = '\0';

	for (char *at = text; *at; at++) {
		bool after_space = at == text || strchr(WHITE_SPACE, at[-1]);

		if (*at == '\n') {
			line_start = true;
			quote = '\0';
			continue;
		}
		if (quote) {
			if (*at == '\\' && at[1] && at[1] != '\n')
				at++;
			else if (*at == quote)
				quote = '\0';
		} else if (opens(at, language->open)) {
			at = blank(at, block_end(language, at)) - 1;
		} else if ((after_space && opens(at, language->line)) ||
		           (line_start && opens(at, language->whole_line))) {
			at = blank(at, strchrnul(at, '\n')) - 1;
		} else if (*at == '"' ||
		           (*at == '\'' && language->line && *language->line != ';')) {
			quote = *at;
		}
		line_start = line_start && (*at == ' ' || *at == '\t' || *at == '\n');
	}
}

static void blank_pod(char *text)
{
	for (char *at = text; (at = strstr(at, "\n=")); at++) {
		const char *cut = strstr(at, "\n=cut");

		if (strspn(at + 2, LETTERS))
			blank(at, cut ? cut + strlen("\n=cut") : strchr(at, '\0'));
	}
}

static void blank_docstrings(char *text)
{
	for (char *line = text, *next; *line; line = next) {
		next = line + (python_next_line(line) - line);
		if (python_is_docstring(line))
			blank(line, next);
	}
}

void comments_blank(char *text, const char *name, const char *program)
{
	const char *dot = strrchr(name, '.'), *ending = program ? program : dot ? dot + 1 : "";
	const struct language *language = languages;

	if (starts_with(text, "<?xml"))
		ending = "xml";
	while (*language->endings && !has_word(language->endings, ending))
		language++;
	if (has_word("py pyi", ending) || starts_with(ending, "python"))
		blank_docstrings(text);
	if (has_word("pl pm", ending) || starts_with(ending, "perl"))
		blank_pod(text);
	blank_plain_comments(text, language);
}
