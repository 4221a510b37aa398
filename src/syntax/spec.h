// SPDX-License-Identifier: GPL-2.0-or-later
// Package specs such as !cat/pkg:2[>=2.1&<3][ssl(+)], and what they match.
#pragma once

#include "syntax/name.h"
#include "syntax/version.h"

enum slot_operator {
	SLOT_PLAIN,  // no slot, or :2
	SLOT_ANY,    // :*
	SLOT_LOCKED, // :=, or :=2
};

enum range_operator {
	RANGE_LESS,
	RANGE_LESS_EQUAL,
	RANGE_EQUAL,
	RANGE_GREATER_EQUAL,
	RANGE_GREATER,
	RANGE_EQUAL_STAR,    // =1.2*
	RANGE_TILDE,         // ~1.2
	RANGE_TILDE_GREATER, // ~>1.2
};

struct range {
	enum range_operator op;
	const struct version *version;
	const struct version *limit; // for ~> only: the first version that is too new
};

enum option_want {
	WANT_NOTHING,
	WANT_ON,
	WANT_OFF
};

// What to assume of a package that does not have the option.
enum option_default {
	OPTION_DEFAULT_NONE,
	OPTION_DEFAULT_ON,     // (+)
	OPTION_DEFAULT_OFF,    // (-)
	OPTION_DEFAULT_IGNORE, // (?)
};

// One [option] bracket. What it asks may depend on the same option of the recipe that holds the
// spec: [x] is {ON, ON}, [x?] is {ON, NOTHING}, [-x!?] is {NOTHING, OFF}, [x=] is {ON, OFF}.
struct option_need {
	const char *name; // "x", "group:x" or "group:*"
	enum option_want if_mine_on;
	enum option_want if_mine_off;
	enum option_default fallback;
};

struct spec {
	const char *text; // as written, with its '!'
	bool blocker;
	const char *category;   // NULL in a pattern that takes any
	const char *name;       // NULL in a pattern that takes any
	const char *package;    // "cat/pkg", or a pattern's name as written
	const char *slot;       // NULL for any
	const char *repository; // patterns only; NULL for any
	enum slot_operator slot_operator;
	VEC(struct range) ranges;
	bool any_range; // joined by '|': one range is enough
	VEC(struct option_need) needs;
};

// A spec as DEPENDENCIES allows it.
MUST_CHECK struct error *spec_parse(struct arena *arena, const char *text, struct spec **spec);

// A spec as a target, a mask or a setting gives it. It has no '!', and may also be "*/*", "cat/*",
// "*/pkg", a bare "pkg" or ">=cat/pkg-1.2", and name a "::repository".
MUST_CHECK struct error *spec_parse_pattern(struct arena *arena, const char *text,
                                            struct spec **spec);

// A NULL version or slot is unknown, and passes. The '!', options and repository are not looked at.
bool spec_matches(const struct spec *spec, const char *category, const char *name,
                  const struct version *version, const char *slot);
bool spec_matches_version(const struct spec *spec, const struct version *version);

// "<=", "~>" and so on; "=" for RANGE_EQUAL_STAR, whose '*' follows the version.
const char *range_operator_text(enum range_operator op);
