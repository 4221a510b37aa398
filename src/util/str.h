// SPDX-License-Identifier: GPL-2.0-or-later
// Small operations on C strings.
#pragma once

#include "util/arena.h"
#include "util/vec.h"

#include <stdbool.h>

#define WHITE_SPACE " \t\n\r\v\f"
#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static inline bool streq(const char *a, const char *b)
{
	return strcmp(a, b) == 0;
}

// What follows the prefix, or NULL if the text does not start with it.
const char *skip_prefix(const char *text, const char *prefix);
bool starts_with(const char *text, const char *prefix);
bool ends_with(const char *text, const char *suffix);
// Whether the text is not empty and has no other characters than these.
bool made_of(const char *text, const char *characters);
// Reads decimal digits, and nothing else.
MUST_CHECK bool parse_number(const char *text, uint64_t *number);
// Compares the numbers of any length with which two texts start, and moves past them. None is 0.
int compare_digit_runs(const char **a, const char **b);

NEVER_NULL char *str_trim(struct arena *arena, const char *text);
// Trims, and makes each run of white space one space.
NEVER_NULL char *str_collapse(struct arena *arena, const char *text);
NEVER_NULL char *str_replace(struct arena *arena, const char *text, const char *from,
                             const char *to);
NEVER_NULL const char *lower_case(struct arena *arena, const char *text);
// The text as one word of a POSIX shell.
NEVER_NULL const char *shell_quote(struct arena *arena, const char *text);
// Such as "1.5 MiB".
NEVER_NULL const char *human_size(struct arena *arena, uint64_t bytes);

// Up to three known words that are likely to be what was meant, the nearest first.
strv nearest_words(struct arena *arena, const char *word, const strv *known);
// "did you mean a or b?", or NULL if nothing is near.
const char *did_you_mean(struct arena *arena, const char *word, const strv *known);

// Whether a list of words, with a space between them, holds this one.
bool has_word(const char *list, const char *word);

// Such as "0.4 s", "3 min 20 s" or "2 h 5 min".
NEVER_NULL const char *human_duration(struct arena *arena, double seconds);
