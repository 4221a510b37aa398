// SPDX-License-Identifier: GPL-2.0-or-later
// What an output folder knows of a store: its catalog, as records in the ledger and marks of yanks.
#pragma once

#include "publish/catalog.h"

// Below the output folder.
#define MIRROR_FOLDER OUTPUT_PRIVATE_FOLDER "/store"

// To be called first, and *lock kept until the run has published.
MUST_CHECK struct error *mirror_enter(const char *output, int *lock);

MUST_CHECK struct error *mirror_update(const char *output, const struct catalog *catalog);
// The catalog as of the last update; an empty one if that is not known.
void mirror_load(const char *output, struct catalog *catalog);
// Writes the ledger's record of one entry, or removes it for NULL.
MUST_CHECK struct error *mirror_record(const char *output, const char *path, const json_t *entry);
