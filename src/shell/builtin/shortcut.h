// SPDX-License-Identifier: GPL-2.0-or-later
// Spares the forks of the commonest command substitutions, while metadata is read.
#pragma once

#include "util/arena.h"

// Returns the text with an expansion of the same value in place of each $(exhost --target) and, in
// an exlib, each $(exparam NAME). Lines keep their numbers. For a recipe, `exlib` is empty.
const char *shortcut_substitutions(struct arena *arena, const char *text, const char *exlib);
