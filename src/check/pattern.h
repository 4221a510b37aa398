// SPDX-License-Identifier: GPL-2.0-or-later
// Shell words as glob patterns: what a word may name, given what is known of its variables.
#pragma once

#include "check/source.h"

// The globs that a word's value may stand for. The recipe, which may be NULL, gives ${PN} and its
// like; any other variable becomes '*'. Braces are expanded.
strv patterns_of(struct arena *arena, const char *value, const struct recipe_file *file);
