// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/version.h"

#include "util/str.h"

#include <ctype.h>
#include <strings.h>

struct scanner {
	struct arena *arena;
	const char *at;
	struct version *version;
};

static bool is_digit(char character)
{
	return character >= '0' && character <= '9';
}

static bool is_letter(char character)
{
	return character && strchr(LETTERS, character);
}

static bool is_dash(char character)
{
	return character == '-' || character == '_';
}

// Adds a part whose text runs from `start` to where the scanner is.
static void add_part(struct scanner *scanner, enum version_part_kind kind, const char *value,
                     const char *start)
{
	const char *text = arena_strndup(scanner->arena, start, (size_t)(scanner->at - start));
	vec_push(scanner->arena, &scanner->version->parts,
	         (struct version_part){kind, value, text});
}

static const char *take_digits(struct scanner *scanner)
{
	size_t length = strspn(scanner->at, DIGITS);
	scanner->at += length;
	return arena_strndup(scanner->arena, scanner->at - length, length);
}

static const char *without_zeros(const char *digits)
{
	digits += strspn(digits, "0");
	return *digits ? digits : "0";
}

// Takes a word in any case, with either dash before it or none.
static bool take_word(struct scanner *scanner, const char *word)
{
	const char *start = scanner->at + is_dash(*scanner->at);
	if (strncasecmp(start, word, strlen(word)) != 0)
		return false;
	scanner->at = start + strlen(word);
	return true;
}

static bool take_suffix(struct scanner *scanner, const char *word, enum version_part_kind kind)
{
	const char *start = scanner->at;
	if (!take_word(scanner, word))
		return false;
	add_part(scanner, kind, without_zeros(take_digits(scanner)), start);
	return true;
}

static bool has_number(const struct version_part *part)
{
	return strpbrk(part->text, DIGITS);
}

static void scan_numbers(struct scanner *scanner)
{
	const char *start = scanner->at;
	add_part(scanner, VERSION_NUMBER, without_zeros(take_digits(scanner)), start);
	while ((*scanner->at == '.' || is_dash(*scanner->at)) && is_digit(scanner->at[1])) {
		start = scanner->at++;
		const char *digits = take_digits(scanner);
		add_part(scanner, digits[0] == '0' ? VERSION_FRACTION : VERSION_NUMBER, digits,
		         start);
	}
}

static void scan_letter(struct scanner *scanner)
{
	// Two letters start a suffix, as in 1.2rc4.
	if (!is_letter(scanner->at[0]) || is_letter(scanner->at[1]))
		return;
	const char *start = scanner->at++;
	add_part(scanner, VERSION_LETTER,
	         arena_printf(scanner->arena, "%c", tolower((unsigned char)*start)), start);
}

static void scan_suffixes(struct scanner *scanner)
{
	while (take_suffix(scanner, "alpha", VERSION_ALPHA) ||
	       take_suffix(scanner, "beta", VERSION_BETA) ||
	       take_suffix(scanner, "pre", VERSION_PRE) || take_suffix(scanner, "rc", VERSION_RC) ||
	       take_suffix(scanner, "p", VERSION_PATCH))
		;
	take_suffix(scanner, "try", VERSION_TRY);

	const char *start = scanner->at;
	if (!take_word(scanner, "scm"))
		return;
	struct version_part *last = &scanner->version->parts.v[scanner->version->parts.n - 1];
	if (last->kind != VERSION_LETTER && !has_number(last))
		last->value = NULL;
	add_part(scanner, VERSION_SCM, "0", start);
}

static void scan_revision(struct scanner *scanner)
{
	if (!take_suffix(scanner, "r", VERSION_REVISION))
		return;
	while (is_digit(scanner->at[-1]) && scanner->at[0] == '.' && is_digit(scanner->at[1])) {
		const char *start = scanner->at++;
		add_part(scanner, VERSION_REVISION, without_zeros(take_digits(scanner)), start);
	}
}

// Returns the text that is left over: none if all of it is a version.
static const char *scan(struct arena *arena, const char *text, struct version **version)
{
	*version = arena_new(arena, struct version);
	(*version)->text = arena_strdup(arena, text);
	struct scanner scanner = {arena, text, *version};
	if (strncasecmp(text, "scm", 3) == 0) {
		scanner.at += 3;
		add_part(&scanner, VERSION_SCM, "0", text);
	} else if (is_digit(*text)) {
		scan_numbers(&scanner);
		scan_letter(&scanner);
		scan_suffixes(&scanner);
	} else {
		return text;
	}
	scan_revision(&scanner);
	return scanner.at;
}

struct error *version_parse(struct arena *arena, const char *text, struct version **version)
{
	struct version *scanned;
	const char *rest = scan(arena, text, &scanned);
	if (rest == text)
		return error_new("'%s' is not a version: it must start with a digit or be 'scm'",
		                 text);
	if (*rest)
		return error_advise(error_new("'%s' is not a version: unexpected '%s'", text, rest),
		                    "a version looks like 1.2.3b_rc1_p2-r4");
	*version = scanned;
	return NULL;
}

bool version_is_valid(const char *text)
{
	autoarena struct arena arena = {0};
	struct version *version;
	return *text && !*scan(&arena, text, &version);
}

static const struct version_part *part_at(const struct version *version, size_t index)
{
	static const struct version_part end = {VERSION_END, "0", ""};
	return index < version->parts.n ? &version->parts.v[index] : &end;
}

static int sign(long number)
{
	return (number > 0) - (number < 0);
}

static int compare_fractions(const char *a, const char *b)
{
	while (*a || *b) {
		int left = *a ? *a++ : '0';
		int right = *b ? *b++ : '0';
		if (left != right)
			return sign(left - right);
	}
	return 0;
}

// An absent revision is -r0.
static enum version_part_kind rank(const struct version_part *part)
{
	return part->kind == VERSION_END ? VERSION_REVISION : part->kind;
}

static int compare_parts(const struct version_part *a, const struct version_part *b)
{
	if (rank(a) != rank(b))
		return rank(a) < rank(b) ? -1 : 1;
	if (!a->value || !b->value)
		return !a->value - !b->value;
	if (a->kind == VERSION_FRACTION)
		return compare_fractions(a->value, b->value);
	// Numbers may be longer than any integer type.
	int by_length = sign((long)strlen(a->value) - (long)strlen(b->value));
	return by_length ? by_length : sign(strcmp(a->value, b->value));
}

// The order, and in *index the first part that differs.
static int find_difference(const struct version *a, const struct version *b, size_t *index)
{
	for (*index = 0; *index < a->parts.n || *index < b->parts.n; ++*index) {
		int order = compare_parts(part_at(a, *index), part_at(b, *index));
		if (order)
			return order;
	}
	return 0;
}

int version_compare(const struct version *a, const struct version *b)
{
	size_t index;
	return find_difference(a, b, &index);
}

bool version_is_revision_of(const struct version *version, const struct version *base)
{
	size_t index;
	int order = find_difference(version, base, &index);
	return order == 0 || (order > 0 && rank(part_at(version, index)) == VERSION_REVISION &&
	                      rank(part_at(base, index)) == VERSION_REVISION);
}

bool version_starts_with(const struct version *version, const struct version *prefix)
{
	size_t index;
	if (find_difference(version, prefix, &index) == 0 || index >= prefix->parts.n)
		return true;
	// =1_rc* takes every release candidate.
	const struct version_part *last = part_at(prefix, index);
	return index + 1 == prefix->parts.n && last->kind == part_at(version, index)->kind &&
	       (last->kind <= VERSION_RC || last->kind == VERSION_PATCH) && !has_number(last);
}

static const char *add_one(struct arena *arena, const char *digits)
{
	char *sum = arena_printf(arena, "0%s", digits);
	char *digit = sum + strlen(digits);
	while (*digit == '9')
		*digit-- = '0';
	++*digit;
	return sum + (*sum == '0');
}

struct version *version_bump(struct arena *arena, const struct version *version)
{
	strv numbers = {0};
	vec_each (part, &version->parts) {
		if (part->kind != VERSION_NUMBER && part->kind != VERSION_FRACTION)
			break;
		vec_push(arena, &numbers, part->value);
	}
	if (numbers.n > 1)
		numbers.n--;
	if (numbers.n)
		numbers.v[numbers.n - 1] = add_one(arena, numbers.v[numbers.n - 1]);
	struct version *bumped;
	scan(arena, numbers.n ? strv_join(arena, &numbers, ".") : version->text, &bumped);
	return bumped;
}

static size_t revision_index(const struct version *version)
{
	size_t index = 0;
	while (rank(part_at(version, index)) != VERSION_REVISION)
		index++;
	return index;
}

bool version_is_scm(const struct version *version)
{
	size_t revision = revision_index(version);
	const struct version_part *last = part_at(version, revision - 1);
	return last->kind == VERSION_SCM || streq(part_at(version, revision)->value, "9999") ||
	       (revision == 1 && strlen(last->text) >= 4 && made_of(last->text, "9"));
}

const char *version_without_revision(struct arena *arena, const struct version *version)
{
	size_t length = 0;
	for (size_t i = revision_index(version); i > 0; i--)
		length += strlen(version->parts.v[i - 1].text);
	return arena_strndup(arena, version->text, length);
}

const char *version_revision(struct arena *arena, const struct version *version)
{
	strv numbers = {0};
	for (size_t i = revision_index(version); i < version->parts.n; i++)
		vec_push(arena, &numbers, version->parts.v[i].value);
	return numbers.n ? arena_printf(arena, "r%s", strv_join(arena, &numbers, ".")) : "r0";
}
