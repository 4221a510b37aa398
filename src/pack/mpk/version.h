// SPDX-License-Identifier: GPL-2.0-or-later
// Versions and bounds that mmpack orders as exheres-0 does.
#pragma once

#include "pack/package.h"

// Both are included. NULL is no bound.
struct mpk_bounds {
	const char *lowest, *highest;
};

NEVER_NULL const char *mpk_version(struct arena *arena, const struct version *version);
// mmpack's order: runs of digits by value, anything else by byte, and the longer text wins.
int mpk_version_compare(const char *a, const char *b);

// For ranges joined by '|', the least bounds that hold them all.
struct mpk_bounds mpk_spec_bounds(struct arena *arena, const struct spec *spec);
struct mpk_bounds mpk_bounds_both(struct mpk_bounds a, struct mpk_bounds b);
struct mpk_bounds mpk_bounds_either(struct mpk_bounds a, struct mpk_bounds b);
