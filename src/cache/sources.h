// SPDX-License-Identifier: GPL-2.0-or-later
// The parts of a key that stand for what is downloaded, known without downloading it again.
#pragma once

#include "cache/key.h"
#include "fetch/place.h"

// A part for each download: from the Manifest, else from the file, else from what those sources
// gave when they were last fetched. Failing all these, the part is not known.
void sources_add(struct arena *arena, const struct workspace *workspace, const downloads *list,
                 key_parts *key);
// The SHA-256 of each, under its name. They have been fetched.
key_parts sources_hashes(struct arena *arena, const struct workspace *workspace,
                         const downloads *list);
