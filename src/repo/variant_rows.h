// SPDX-License-Identifier: GPL-2.0-or-later
// The rows of option choices that exbuild.yaml has under `variants:`.
#pragma once

#include "repo/option_rules.h"
#include "util/map.h"

struct variant_row {
	strv on, off; // the options that it names, sorted
	struct place place;
};

// One entry: each package that matches is built once for each row.
struct variant_table {
	const struct spec *spec;
	VEC(struct variant_row) rows;
	strv options; // all that the rows name; one that a row does not turn on is off in it
	strv cleared; // patterns such as "group:*" for further options that are off in every row
	struct map chosen; // private: the options that a row turns on -> its line
	struct place place;
};

// Takes words as `options:` does.
MUST_CHECK struct error *variant_table_add(struct arena *arena, struct variant_table *table,
                                           const char *text, struct place place);
// The first row that names one of the table's options.
struct place variant_table_place(const struct variant_table *table, const char *option);

// Such as "py312" or "mpi_nocuda": what a row says of these options, in letters, digits and "_".
NEVER_NULL const char *variant_row_name(struct arena *arena, const struct variant_row *row,
                                        const strv *options);
// Whether a row has that name for some of the table's options.
bool variant_table_may_give(const struct variant_table *table, const char *name);
