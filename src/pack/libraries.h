// SPDX-License-Identifier: GPL-2.0-or-later
// The shared libraries that an image links, and who provides them.
#pragma once

#include "image/image.h"

struct linked_library {
	const char *soname;
	const struct image_file *user; // the first
};

typedef VEC(struct linked_library) linked_libraries;

// Those that neither the image nor the package's run-time dependencies hold.
linked_libraries libraries_from_host(struct arena *arena, const struct image *image);
