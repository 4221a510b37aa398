// SPDX-License-Identifier: GPL-2.0-or-later
// The digest of an unpacked root: one hash of all that a build sees of it, and of dpkg's database.
//
// It covers paths, content, links and permissions, and neither times nor owners. So a folder, its
// archive and its image have the same one, on every machine.
#pragma once

#include "util/hash.h"

// Reads every file.
MUST_CHECK struct error *digest_of_folder(const char *folder, struct sha256 *digest);
// The same, but remembered in the file `note` for as long as no file's stamp changes.
MUST_CHECK struct error *digest_of_changing_folder(const char *folder, const char *note,
                                                   struct sha256 *digest);
