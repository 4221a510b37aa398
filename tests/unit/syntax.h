// SPDX-License-Identifier: GPL-2.0-or-later
// What the tests of the parsers share: cmocka, and a seeded source of choices.
#pragma once

#include "util/error.h"
#include "util/str.h"

#include <setjmp.h>

#include <cmocka.h>

static inline size_t random_below(unsigned *seed, size_t bound)
{
	*seed = *seed * 1103515245U + 12345U;
	return (*seed >> 16) % bound;
}

#define random_of(seed, array) ((array)[random_below(seed, ARRAY_SIZE(array))])

static inline void assert_fine(struct error *error)
{
	autoarena struct arena arena = {0};
	if (error)
		fail_msg("%s", error_text(&arena, error_keep(&arena, error)));
}

static inline void assert_refused(struct error *error, const char *input, const char *wanted)
{
	autoarena struct arena arena = {0};
	const char *text = error ? error_text(&arena, error_keep(&arena, error)) : "no error";
	if (!strstr(text, wanted))
		fail_msg("'%s' gave \"%s\", not \"%s\"", input, text, wanted);
}
