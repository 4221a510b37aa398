// SPDX-License-Identifier: GPL-2.0-or-later
// The files behind a check of a whole tree. Like git's index, it goes by each file's and folder's
// stamp, so that noticing a change costs one stat() each.
#pragma once

#include "repo/workspace.h"
#include "util/hash.h"

#include <time.h>

// One package's folder in the first tree, or all the rest.
struct watched {
	const char *folder; // "packages/cat/pkg", or ""
	strv paths;
	struct sha256 stamp;
};

typedef VEC(struct watched) watch_list;

// Fails if a link hides something. The first is the rest. None has a stamp yet.
MUST_CHECK struct error *watch_all(struct arena *arena, const struct workspace *workspace,
                                   watch_list *list);
// Lists a package's folder again.
MUST_CHECK struct error *watch_package(struct arena *arena, const struct tree *tree,
                                       struct watched *watched);
// Clears *settled unless any write after `moment` is sure to change the stamp.
struct sha256 watch_stamp(const struct watched *watched, struct timespec moment, bool *settled);
