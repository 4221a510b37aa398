// SPDX-License-Identifier: GPL-2.0-or-later
// What the files of the conda format share.
#pragma once

#include "pack/package.h"

// Without the revision, which is the build number.
NEVER_NULL const char *conda_version(struct arena *arena, const struct version *version);
// The match spec for `depends`, or for a blocker the one for `constrains`. NULL for a blocker that
// cannot be written.
const char *conda_match_spec(struct arena *arena, const char *name, const struct spec *spec);
