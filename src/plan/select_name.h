// SPDX-License-Identifier: GPL-2.0-or-later
// Targets that are names and specs: which package they mean, and which of its versions.
#pragma once

#include "plan/catalog.h"

struct named_target {
	const char *text;
	const char *package; // NULL for a pattern such as cat/*
	const struct spec *spec;
	const struct recipe_file *exact; // if the text is an id, or nearly one
};

// `packages` starts as {0}, and keeps the tree's names between calls that need them.
MUST_CHECK struct error *named_target_parse(struct catalog *catalog, strv *packages,
                                            const char *text, struct named_target *target);
MUST_CHECK struct error *named_target_choose(struct catalog *catalog,
                                             const struct named_target *target,
                                             const struct recipe_file **file);
