// SPDX-License-Identifier: GPL-2.0-or-later
// Which names are valid, and where a name ends and its version begins.
#pragma once

#include "syntax/version.h"

bool category_name_is_valid(const char *name);
bool package_name_is_valid(const char *name);
bool slot_name_is_valid(const char *name);
bool repository_name_is_valid(const char *name);
bool option_group_is_valid(const char *name);
// Takes both "name" and "group:name".
bool option_name_is_valid(const char *name);

// Splits "pkg-1.2-r3" or "cat/pkg-1.2-r3". Returns false if no version ends the text.
bool split_name_version(struct arena *arena, const char *text, const char **name,
                        struct version **version);
