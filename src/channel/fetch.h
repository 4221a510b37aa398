// SPDX-License-Identifier: GPL-2.0-or-later
// Locked packages in the cache. Each is unpacked once, into a folder that is named by its hash,
// appears whole and never changes.
#pragma once

#include "recipe/dependency.h"

// Below the cache folder.
#define CACHE_CHANNEL "channel"

NEVER_NULL const char *locked_folder(struct arena *arena, const struct workspace *workspace,
                                     const struct locked *package);
// Fetches those of the list that are not there. Without `tools`, of those only the ones that were
// asked for by name, which hold the compilers' run_exports.
MUST_CHECK struct error *locked_fetch(const struct workspace *workspace,
                                      const dependency_list *list, bool tools);
// The conda specs that a fetched package gives to what is built on it. `kinds` are keys of its
// run_exports, such as "weak strong". *unread tells of one that is more than a name, a version and
// a build.
strv locked_exports(struct arena *arena, const struct dependency *dependency, const char *kinds,
                    const char **unread);
// Fails if an unpacked package has a file there that a build goes by, and that cannot be read.
MUST_CHECK struct error *locked_check_info(const char *folder);
// A JSON file in the folder info/ of a fetched package, or NULL.
struct json_t *locked_info(const struct dependency *package, const char *name);
// The one of a list that has this name in its channel, or NULL.
const struct dependency *locked_named(const dependency_list *list, const char *name);
