// SPDX-License-Identifier: GPL-2.0-or-later
// Versions as exheres-0 writes them, and their order.
#pragma once

#include "util/error.h"
#include "util/vec.h"

// In rising order: where two versions first differ in kind, the later kind is the greater version.
enum version_part_kind {
	VERSION_ALPHA,
	VERSION_BETA,
	VERSION_PRE,
	VERSION_RC,
	VERSION_END, // what a version that has run out of parts compares as; never stored
	VERSION_REVISION,
	VERSION_PATCH,
	VERSION_TRY,
	VERSION_LETTER,
	VERSION_FRACTION, // a number after the first that starts with 0, ordered like decimals
	VERSION_NUMBER,
	VERSION_SCM,
};

struct version_part {
	enum version_part_kind kind;
	// Digits without leading zeros (a fraction keeps them), or the letter in lower case. "0"
	// where no number was written, but NULL for the bare suffix of 1_rc-scm, which beats every
	// number.
	const char *value;
	const char *text; // as written, with its separator: "1", ".02", "b", "_rc1", "-r4"
};

struct version {
	const char *text;
	VEC(struct version_part) parts;
};

MUST_CHECK struct error *version_parse(struct arena *arena, const char *text,
                                       struct version **version);
bool version_is_valid(const char *text);

// -1, 0 or 1.
int version_compare(const struct version *a, const struct version *b);

// [~base]: the same version, with the same or a later revision.
bool version_is_revision_of(const struct version *version, const struct version *base);
// [=prefix*]: whole parts are compared, so 1.20 does not start with 1.2.
bool version_starts_with(const struct version *version, const struct version *prefix);
// The first version that [~>version] leaves out: 1.3 for 1.2.5, 2 for 1.2 and for 1.
struct version *version_bump(struct arena *arena, const struct version *version);

// True for scm and 2.0-scm, and for Gentoo's spellings 9999 and -r9999.
bool version_is_scm(const struct version *version);

// ${PV}: "1.2" for 1.2-r3.
const char *version_without_revision(struct arena *arena, const struct version *version);
// ${PR}: "r3" for 1.2-r3, "r0" for 1.2.
const char *version_revision(struct arena *arena, const struct version *version);
