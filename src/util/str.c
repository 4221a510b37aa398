// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/str.h"

#include "util/buf.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

const char *skip_prefix(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool ends_with(const char *text, const char *suffix)
{
	size_t whole = strlen(text), part = strlen(suffix);

	return whole >= part && streq(text + whole - part, suffix);
}

bool made_of(const char *text, const char *characters)
{
	return *text && !text[strspn(text, characters)];
}

bool parse_number(const char *text, uint64_t *number)
{
	if (!made_of(text, DIGITS))
		return false;
	errno = 0;
	*number = strtoull(text, NULL, 10);
	return errno == 0;
}

int compare_digit_runs(const char **a, const char **b)
{
	const char *x = *a + strspn(*a, "0"), *y = *b + strspn(*b, "0");
	size_t length = strspn(x, DIGITS), other = strspn(y, DIGITS);

	*a = x + length;
	*b = y + other;
	return length == other ? strncmp(x, y, length) : length < other ? -1 : 1;
}

char *str_trim(struct arena *arena, const char *text)
{
	text += strspn(text, WHITE_SPACE);

	size_t length = strlen(text);

	while (length && strchr(WHITE_SPACE, text[length - 1]))
		length--;
	return arena_strndup(arena, text, length);
}

char *str_collapse(struct arena *arena, const char *text)
{
	char *result = arena_alloc(arena, strlen(text) + 1, 1), *end = result;

	while (*(text += strspn(text, WHITE_SPACE))) {
		size_t length = strcspn(text, WHITE_SPACE);

		if (end != result)
			*end++ = ' ';
		end = mempcpy(end, text, length);
		text += length;
	}
	return result;
}

char *str_replace(struct arena *arena, const char *text, const char *from, const char *to)
{
	autobuf struct buf result = {0};

	for (const char *found; *from && (found = strstr(text, from));
	     text = found + strlen(from)) {
		buf_add(&result, text, (size_t)(found - text));
		buf_puts(&result, to);
	}
	buf_puts(&result, text);
	return buf_copy(arena, &result);
}

const char *lower_case(struct arena *arena, const char *text)
{
	char *lower = arena_strdup(arena, text);

	for (char *at = lower; *at; at++)
		*at = (char)tolower((unsigned char)*at);
	return lower;
}

const char *shell_quote(struct arena *arena, const char *text)
{
	if (made_of(text, LETTERS DIGITS "_-+.,/:@%"))
		return text;
	return arena_printf(arena, "'%s'", str_replace(arena, text, "'", "'\\''"));
}

const char *human_size(struct arena *arena, uint64_t bytes)
{
	static const char *const units[] = {"KiB", "MiB", "GiB", "TiB"};
	double size = (double)bytes / 1024;
	size_t unit = 0;

	if (bytes < 1024)
		return arena_printf(arena, "%u B", (unsigned)bytes);
	for (; size >= 1024 && unit + 1 < ARRAY_SIZE(units); unit++)
		size /= 1024;
	return arena_printf(arena, "%.1f %s", size, units[unit]);
}

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

// Counts insertions, deletions, changes and swaps of neighbours, without regard to case.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	size_t width = b_length + 1;
	autofree size_t *rows = xcalloc(3 * width, sizeof(*rows));

	for (size_t j = 0; j < width; j++)
		rows[j] = j;
	for (size_t i = 1; i <= a_length; i++) {
		size_t *row = rows + i % 3 * width, *above = rows + (i + 2) % 3 * width;
		const size_t *twice_above = rows + (i + 1) % 3 * width;

		row[0] = i;
		for (size_t j = 1; j < width; j++) {
			bool differ = tolower((unsigned char)a[i - 1]) !=
			              tolower((unsigned char)b[j - 1]);

			row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + differ);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				row[j] = least(row[j], twice_above[j - 2] + 1);
		}
	}
	return rows[a_length % 3 * width + b_length];
}

strv nearest_words(struct arena *arena, const char *word, const strv *known)
{
	size_t length = strlen(word), best = least(1 + length / 5, 3);
	strv nearest = {0};

	vec_each (candidate, known) {
		size_t other = strlen(*candidate);

		if (other > length + best || length > other + best || length > 256)
			continue;

		size_t distance = edit_distance(word, length, *candidate, other);

		if (distance < best) {
			best = distance;
			nearest.n = 0;
		}
		if (distance == best && nearest.n < 3)
			strv_add_once(arena, &nearest, *candidate);
	}
	return nearest;
}

const char *did_you_mean(struct arena *arena, const char *word, const strv *known)
{
	strv nearest = nearest_words(arena, word, known);

	if (!nearest.n)
		return NULL;
	return arena_printf(arena, "did you mean %s?", strv_join(arena, &nearest, " or "));
}

bool has_word(const char *list, const char *word)
{
	size_t length = strlen(word);
	for (const char *at = list, *end; *at; at = end + (*end == ' ')) {
		end = strchrnul(at, ' ');
		if ((size_t)(end - at) == length && *at == *word && memcmp(at, word, length) == 0)
			return true;
	}
	return false;
}

const char *human_duration(struct arena *arena, double seconds)
{
	unsigned whole = seconds > 0 ? (unsigned)seconds : 0;

	if (whole < 60)
		return arena_printf(arena, "%.1f s", seconds);
	if (whole < 3600)
		return arena_printf(arena, "%u min %u s", whole / 60, whole % 60);
	return arena_printf(arena, "%u h %u min", whole / 3600, whole / 60 % 60);
}
