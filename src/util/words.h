// SPDX-License-Identifier: GPL-2.0-or-later
// Small sets of words, written as one string with a space between them.
#pragma once

#include <stdbool.h>

bool has_word(const char *list, const char *word);
