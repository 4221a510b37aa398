// SPDX-License-Identifier: GPL-2.0-or-later
// Laying fetched packages out as one prefix, as conda would, but with none of their scripts.
#pragma once

#include "recipe/dependency.h"

struct locked_prefix {
	const char *folder; // what is there already stays
	const char *path;   // as programs will see it
	const char *alias;  // a short path to the same, for where that is too long
	bool copy;          // no file may be a hard link into the cache
};

MUST_CHECK struct error *locked_install(const dependency_list *packages,
                                        const struct locked_prefix *prefix);
// A folder in the cache that holds the same, in place of the prefix's own. It is made once.
MUST_CHECK struct error *locked_layer(struct arena *arena, const struct workspace *workspace,
                                      const dependency_list *packages,
                                      const struct locked_prefix *prefix, const char **folder);
// The same for tools, as BUILD_TOOLCHAIN.
MUST_CHECK struct error *locked_toolchain(struct arena *arena, const struct workspace *workspace,
                                          const dependency_list *tools, const char **folder);
