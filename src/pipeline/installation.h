// SPDX-License-Identifier: GPL-2.0-or-later
// Cached results that are to be installed into one prefix, as an installer would.
#pragma once

#include "cache/plan_keys.h"

struct installation {
	VEC(struct cache_content) dependencies;
	VEC(const struct image *) images; // for images_install()
	strv layers; // once it is written: its folder, and what an overlay must show below that
};

// Reads their results.
MUST_CHECK struct error *installation_add(struct plan_keys *keys, const dependency_list *list,
                                          struct installation *installation);
// Fills an empty folder with the images, and with the locked packages that are needed to run. If it
// is to be `writable`, it is one layer, and nothing in it is a hard link into the cache.
MUST_CHECK struct error *installation_write(struct arena *arena, struct installation *installation,
                                            const struct build *build, const dependency_list *needs,
                                            const char *folder, const char *prefix, bool writable);
void installation_free(struct installation *installation);
