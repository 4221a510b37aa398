// SPDX-License-Identifier: GPL-2.0-or-later
// The mirrors that the caller and the trees name, and URLs on them.
#pragma once

#include "repo/workspace.h"

// The caller's mirror that is asked first for every file.
#define MIRROR_LOCAL "local"

// Fails on a --mirror that is not NAME=URL.
MUST_CHECK struct error *mirrors_check(const struct settings *settings);
// The caller's addresses for a name, or for every name if it is NULL.
strv mirrors_of_caller(struct arena *arena, const struct settings *settings, const char *name);
// The caller's addresses, then the trees'.
strv mirrors_named(struct arena *arena, const struct workspace *workspace, const char *name);
// What mirror://NAME stands for: those, or if there are none, the built-in ones.
strv mirrors_of_url(struct arena *arena, const struct workspace *workspace, const char *name);
// A path as it is written in a URL.
NEVER_NULL const char *url_escape(struct arena *arena, const char *path);
