// SPDX-License-Identifier: GPL-2.0-or-later
// Cached results laid out flat once, so that a build can see many as one overlay mount.
//
//     layers/KEY-DIGEST/files/    as stage_images() makes it, of hard links into the result
//     layers/KEY-DIGEST/note      its paths, and what stat said when the result was last hashed
#pragma once

#include "cache/cache.h"
#include "channel/install.h"

typedef VEC(const struct cache_entry *) cache_entries;

// Like cache_verify(), but a result that has a layer is hashed only if a file's stamp has changed.
MUST_CHECK struct error *layer_verify(const struct workspace *workspace,
                                      const struct cache_entry *entry);
// For a result that is known to be sound: removes its layer, if it has one that is not.
void layer_review(const struct workspace *workspace, const struct cache_entry *entry);
// The folders of the results' layers, which must have been verified. There are none if linking the
// files is quicker, if the kernel refuses the overlay, or if that would not show the same.
strv layers_for(struct arena *arena, const struct workspace *workspace,
                const cache_entries *entries);

// Adds locked packages below the layers: as one more, or else by installing them into the prefix's
// folder, which is the first layer.
MUST_CHECK struct error *layers_add_locked(struct arena *arena, const struct workspace *workspace,
                                           const dependency_list *packages,
                                           const struct locked_prefix *prefix, strv *layers);
