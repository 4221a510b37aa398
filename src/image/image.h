// SPDX-License-Identifier: GPL-2.0-or-later
// One scan of a built image, which all formats share.
#pragma once

#include "image/facts.h"
#include "util/hash.h"

struct image {
	const char *root;
	struct sha256 digest; // of every path, mode and content
};

// Follows no symlink out of the root.
MUST_CHECK struct error *image_scan(struct arena *arena, const char *root, const char *triplet,
                                    const struct build_facts *facts, struct image **image);
