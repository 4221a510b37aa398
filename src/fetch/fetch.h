// SPDX-License-Identifier: GPL-2.0-or-later
// Getting a recipe's downloads into the distdir.
#pragma once

#include "recipe/choices.h"

struct download {
	const char *name; // a plain file name
	strv urls;        // in the order in which they are tried
	bool manual;
	// From the Manifest, if it lists the file; else NULL.
	const char *sha256, *sha512;
	uint64_t size;
};

typedef VEC(struct download) downloads;

// What the choices leave active, each name once. Uses no network.
MUST_CHECK struct error *downloads_list(struct arena *arena, const struct workspace *workspace,
                                        const struct recipe *recipe, const struct choices *choices,
                                        downloads *list);
// Makes sure that each is in settings->distdir, whole and as the Manifest says. Reports through
// log_progress(). The error's code is ENOENT if a file cannot be had: time for pkg_nofetch.
MUST_CHECK struct error *downloads_fetch(const struct workspace *workspace, const downloads *list);
