// SPDX-License-Identifier: GPL-2.0-or-later
// What the files of the conda format share.
#pragma once

#include "pack/listing.h"

// Without the revision, which is the build number.
NEVER_NULL const char *conda_version(struct arena *arena, const struct version *version);
// The match spec for `depends`, or for a blocker the one for `constrains`. NULL for a blocker that
// cannot be written.
const char *conda_match_spec(struct arena *arena, const char *name, const struct spec *spec);

// Adds bin/.NAME-post-link.sh and its like, if the package needs them.
MUST_CHECK struct error *conda_add_link_scripts(struct packing *packing, listing *files);
// Appends POSIX shell that pads the prefix in programs with slashes, where conda has used NULs. It
// ends the script if it fails. Nothing, if no file needs it.
MUST_CHECK struct error *conda_padding_script(const struct packing *packing, const listing *files,
                                              struct buf *script);
// Adds what shows an interpreter of the host the package's modules, once the environment is
// activated.
void conda_add_activation(struct packing *packing, bool own_python, listing *files);
