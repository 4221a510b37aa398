// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/script_scanner.h"

#include "util/limit.h"
#include "util/str.h"

// A word on its way.
struct piece {
	struct buf value;
	bool expands;
};

static void piece_free(struct piece *piece)
{
	buf_free(&piece->value);
}

#define autopiece CLEANUP(piece_free)

static struct error *scan_part(struct scanner *scanner, struct piece *piece, bool split);

void scan_advance(struct scanner *scanner, size_t count, enum script_context context)
{
	if (count > scanner->end - scanner->at)
		count = scanner->end - scanner->at;
	memset(scanner->script->contexts + scanner->at, (int)context, count);
	scanner->at += count;
}

bool scan_take(struct scanner *scanner, const char *text)
{
	size_t length = 0;
	for (; text[length]; length++)
		if (scan_peek(scanner, length) != text[length])
			return false;
	scanner->at += length;
	return true;
}

static size_t bounded(const struct scanner *scanner, size_t length)
{
	return length < scanner->end - scanner->at ? length : scanner->end - scanner->at;
}

static size_t length_before(const struct scanner *scanner, const char *stops)
{
	return bounded(scanner, strcspn(scanner->text + scanner->at, stops));
}

size_t scan_name_length(const struct scanner *scanner)
{
	size_t length = 0;
	for (char next; (next = scan_peek(scanner, length)); length++)
		if (next != '_' && !((next | 0x20) >= 'a' && (next | 0x20) <= 'z') &&
		    !(length && next >= '0' && next <= '9'))
			break;
	return length;
}

struct error *scan_error(struct scanner *scanner, size_t offset, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	autofree char *message = xvasprintf(format, arguments);
	va_end(arguments);
	scanner->script->error_offset = offset;
	return error_new("%s", message);
}

struct error *scan_descend(struct scanner *scanner)
{
	if (++scanner->depth <= limit_get(LIMIT_NESTING))
		return NULL;
	scanner->script->error_offset = scanner->at;
	return limit_error(LIMIT_NESTING, "the shell code is nested too deeply");
}

static void copy(struct scanner *scanner, struct piece *piece, size_t count,
                 enum script_context context)
{
	buf_add(&piece->value, scanner->text + scanner->at, bounded(scanner, count));
	scan_advance(scanner, count, context);
}

static void add_unknown(struct piece *piece)
{
	buf_puts(&piece->value, SCRIPT_UNKNOWN);
	piece->expands = true;
}

// `special` lists what the backslash escapes; NULL for everything.
static void scan_escape(struct scanner *scanner, struct piece *piece, const char *special)
{
	char next = scan_peek(scanner, 1);
	if (next != '\n' && special && !strchr(special, next))
		buf_putc(&piece->value, '\\');
	if (next && next != '\n')
		buf_putc(&piece->value, next);
	scan_advance(scanner, 2, SCRIPT_LITERAL);
}

static struct error *scan_single_quotes(struct scanner *scanner, struct piece *piece, bool escapes)
{
	size_t start = scanner->at++;
	while (!scan_take(scanner, "'")) {
		if (!scan_peek(scanner, 0))
			return scan_error(scanner, start, "this ' is not closed");
		if (escapes && scan_peek(scanner, 0) == '\\')
			copy(scanner, piece, 2, SCRIPT_LITERAL);
		else
			copy(scanner, piece, length_before(scanner, escapes ? "'\\" : "'"),
			     SCRIPT_QUOTED);
	}
	return NULL;
}

// Text in which only \, $ and ` are special: up to a '"' if `quotes`, else to the end.
static struct error *scan_expanding_text(struct scanner *scanner, struct piece *piece, bool quotes)
{
	for (char next; (next = scan_peek(scanner, 0)) && !(quotes && next == '"');) {
		if (next == '\\')
			scan_escape(scanner, piece, "$`\\\"");
		else if (next == '$' && strchr("'\"", scan_peek(scanner, 1)))
			copy(scanner, piece, 1, SCRIPT_LITERAL);
		else if (next == '$' || next == '`')
			TRY(scan_part(scanner, piece, false));
		else if (quotes)
			copy(scanner, piece, length_before(scanner, "\\$`\""), SCRIPT_QUOTED);
		else
			scanner->at++;
	}
	return NULL;
}

static struct error *scan_double_quotes(struct scanner *scanner, struct piece *piece)
{
	size_t start = scanner->at++;
	TRY(scan_expanding_text(scanner, piece, true));
	return scan_take(scanner, "\"") ? NULL
	                                : scan_error(scanner, start, "this \" is not closed");
}

// Goes past `close`. Blanks in here are data, whatever the quotes.
static struct error *scan_until(struct scanner *scanner, char open, char close, size_t start)
{
	autopiece struct piece ignored = {0};
	size_t inside = scanner->at;
	TRY(scan_descend(scanner));
	for (size_t level = 1; level;) {
		char next = scan_peek(scanner, 0);
		if (!next)
			return scan_error(scanner, start, "no '%c' closes this", close);
		level += (size_t)((next == open) - (next == close));
		if (strchr("\\'\"$`", next))
			TRY(scan_part(scanner, &ignored, false));
		else
			scanner->at++;
	}
	memset(scanner->script->contexts + inside, SCRIPT_LITERAL, scanner->at - inside);
	scanner->depth--;
	return NULL;
}

struct error *scan_balanced(struct scanner *scanner)
{
	size_t start = scanner->at++;
	char open = scanner->text[start];
	return scan_until(scanner, open, open == '(' ? ')' : ']', start);
}

static const char *take_variable(struct scanner *scanner, size_t length, bool split)
{
	const char *name = arena_strndup(scanner->arena, scanner->text + scanner->at, length);
	vec_push(scanner->arena, &scanner->script->expansions,
	         (struct script_expansion){name, scanner->at, scanner->function, split});
	scanner->at += length;
	return name;
}

static void add_variable(struct piece *piece, const char *name)
{
	buf_puts(&piece->value, "${");
	buf_puts(&piece->value, name);
	buf_putc(&piece->value, '}');
	piece->expands = true;
}

static struct error *scan_braces(struct scanner *scanner, struct piece *piece, bool split)
{
	size_t start = scanner->at - 2;
	bool prefixed = scan_take(scanner, "#") || scan_take(scanner, "!");
	size_t length = scan_name_length(scanner);
	if (length) {
		// ${x:+word} yields the word, not the variable.
		bool tested =
			scan_peek(scanner, length + (scan_peek(scanner, length) == ':')) == '+';
		const char *name = take_variable(scanner, length, split && !prefixed && !tested);
		if (!prefixed && scan_take(scanner, "}")) {
			add_variable(piece, name);
			return NULL;
		}
		if (scan_take(scanner, ":=") || scan_take(scanner, "="))
			vec_push(scanner->arena, &scanner->script->assignments,
			         (struct script_assignment){name, start, start,
			                                    .function = scanner->function});
	}
	add_unknown(piece);
	return scan_until(scanner, '\0', '}', start);
}

// The scanner is past the "$(", "<(" or ">(".
static struct error *scan_substitution(struct scanner *scanner, struct piece *piece)
{
	size_t start = scanner->at - 2;
	struct scanner inner = *scanner;
	inner.substituted = true;
	inner.pending = (here_documents){0};
	add_unknown(piece);
	TRY(scan_list(&inner));
	scanner->at = inner.at;
	return scan_take(scanner, ")") ? NULL : scan_error(scanner, start, "no ')' closes this");
}

static struct error *scan_dollar(struct scanner *scanner, struct piece *piece, bool split)
{
	if (scan_take(scanner, "${"))
		return scan_braces(scanner, piece, split);
	if (scan_peek(scanner, 1) != '(' || scan_peek(scanner, 2) == '(')
		scanner->at++;
	else if (scan_take(scanner, "$("))
		return scan_substitution(scanner, piece);

	char next = scan_peek(scanner, 0);
	size_t length = next == '?' ? 1 : scan_name_length(scanner);
	if (length) {
		add_variable(piece, take_variable(scanner, length, split));
	} else if (next == '(' || next == '[') {
		add_unknown(piece);
		return scan_balanced(scanner);
	} else if (next == '\'') {
		return scan_single_quotes(scanner, piece, true);
	} else if (next && strchr(DIGITS "@*#$!-", next)) {
		add_unknown(piece);
		scanner->at++;
	} else if (next != '"') {
		buf_putc(&piece->value, '$');
	}
	return NULL;
}

// Bash parses the inside only when it runs it, and after a round of unescaping, so what cannot be
// followed there is no error.
static struct error *scan_backquotes(struct scanner *scanner, struct piece *piece)
{
	size_t start = scanner->at++;
	struct scanner inner = *scanner;
	while (!scan_take(scanner, "`")) {
		if (!scan_peek(scanner, 0))
			return scan_error(scanner, start, "this ` is not closed");
		scanner->at += bounded(scanner, scan_peek(scanner, 0) == '\\' ? 2 : 1);
	}
	inner.end = scanner->at - 1;
	inner.substituted = true;
	inner.pending = (here_documents){0};
	if (!memchr(inner.text + start, '\\', inner.end - start))
		error_free(scan_list(&inner));
	memset(scanner->script->contexts + start, SCRIPT_LITERAL, scanner->at - start);
	add_unknown(piece);
	return NULL;
}

// One escape, quotation or expansion.
static struct error *scan_part(struct scanner *scanner, struct piece *piece, bool split)
{
	switch (scan_peek(scanner, 0)) {
	case '\'':
		return scan_single_quotes(scanner, piece, false);
	case '"':
		return scan_double_quotes(scanner, piece);
	case '$':
		return scan_dollar(scanner, piece, split);
	case '`':
		return scan_backquotes(scanner, piece);
	default:
		scan_escape(scanner, piece, NULL);
		return NULL;
	}
}

bool scan_at_word(const struct scanner *scanner)
{
	char next = scan_peek(scanner, 0);
	if (next == '<' || next == '>')
		return scan_peek(scanner, 1) == '(';
	return !strchr(" \t\n;&|()", next);
}

static struct error *scan_pattern(struct scanner *scanner, struct piece *piece)
{
	add_unknown(piece);
	return scan_balanced(scanner);
}

struct error *scan_word(struct scanner *scanner, enum word_mode mode, struct script_word *word)
{
	autopiece struct piece piece = {0};
	size_t start = scanner->at;
	for (char next; (next = scan_peek(scanner, 0));) {
		if (next == '(' &&
		    (mode == WORD_REGEX ||
		     (scanner->at > start && strchr("?*+@!", scanner->text[scanner->at - 1]))))
			TRY(scan_pattern(scanner, &piece));
		else if (next == '|' && mode == WORD_REGEX)
			copy(scanner, &piece, 1, SCRIPT_CODE);
		else if (!scan_at_word(scanner))
			break;
		else if (scan_take(scanner, "<(") || scan_take(scanner, ">("))
			TRY(scan_substitution(scanner, &piece));
		else if (strchr("\\'\"$`", next))
			TRY(scan_part(scanner, &piece, mode == WORD_SPLIT));
		else
			copy(scanner, &piece, length_before(scanner, " \t\n;&|()<>\\'\"$`"),
			     SCRIPT_CODE);
	}
	*word = (struct script_word){start, scanner->at, buf_copy(scanner->arena, &piece.value),
	                             piece.expands};
	vec_push(scanner->arena, &scanner->script->words, *word);
	return NULL;
}

static bool continues_line(const struct scanner *scanner, size_t length)
{
	size_t backslashes = 0;
	while (backslashes < length && scan_peek(scanner, length - 1 - backslashes) == '\\')
		backslashes++;
	return backslashes % 2;
}

// Goes past the delimiter's line, and sets *end to where the body ends.
static bool find_delimiter(struct scanner *scanner, const struct here_document *document,
                           size_t *end)
{
	size_t wanted = strlen(document->delimiter);
	for (bool continued = false; scan_peek(scanner, 0);) {
		*end = scanner->at;
		while (document->strip_tabs && scan_peek(scanner, 0) == '\t')
			scan_advance(scanner, 1, SCRIPT_LITERAL);
		size_t length = length_before(scanner, "\n");
		if (!continued && length >= wanted &&
		    memcmp(scanner->text + scanner->at, document->delimiter, wanted) == 0 &&
		    (length == wanted ||
		     (scanner->substituted && scan_peek(scanner, wanted) == ')'))) {
			scan_advance(scanner, wanted + (length == wanted), SCRIPT_LITERAL);
			return true;
		}
		continued = !document->quoted && continues_line(scanner, length);
		scan_advance(scanner, length + 1, SCRIPT_LITERAL);
	}
	return false;
}

struct error *scan_here_documents(struct scanner *scanner)
{
	here_documents documents = scanner->pending;
	scanner->pending = (here_documents){0};
	vec_each (document, &documents) {
		struct scanner body = *scanner;
		size_t start = scanner->at;
		if (!find_delimiter(scanner, document, &body.end))
			return scan_error(
				scanner, document->offset,
				"no line holds just '%s', which would end this here-document",
				document->delimiter);
		if (document->quoted)
			continue;
		// As with backquotes, a fault in here shows only when it runs.
		autopiece struct piece ignored = {0};
		error_free(scan_expanding_text(&body, &ignored, false));
		memset(scanner->script->contexts + start, SCRIPT_LITERAL, body.end - start);
	}
	return NULL;
}
