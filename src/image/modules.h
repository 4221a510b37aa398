// SPDX-License-Identifier: GPL-2.0-or-later
// Where the modules of Python and Perl lie in a flat prefix.
#pragma once

#include "image/image.h"

enum module_language {
	MODULES_PYTHON,
	MODULES_PERL,
};

// The rest of a flat path below lib/pythonX.Y/site-packages, or NULL.
const char *python_site_path(const char *path);
// The X.Y of the image's Python modules, or NULL.
const char *python_version(struct arena *arena, const struct image *image);

// The folders that an interpreter must search for the image's modules, and with `dependencies` for
// those of its run-time dependencies. They need no quotes in any language.
strv module_folders(struct arena *arena, const struct image *image, enum module_language language,
                    bool dependencies);
// The same for a flat prefix on the disk.
strv module_folders_in(struct arena *arena, const strv *layers, enum module_language language);
// Those of Python's folders, such as dist-packages, whose modules no format moves to its own.
strv python_unmoved_folders(struct arena *arena, const strv *folders);
