// SPDX-License-Identifier: GPL-2.0-or-later
// The packages of an output folder that its indexes do not list yet.
//
// An update costs as much as the whole index, so one for each package would make a large run
// quadratic. The list is kept on disk, where the next run finds it if this one is killed.
#pragma once

#include "settings.h"
#include "util/error.h"

// The paths are relative to the output folder. Updates the indexes if they are a minute behind.
MUST_CHECK struct error *pending_index_add(const struct settings *settings, const strv *paths);
// Brings the indexes up to date.
MUST_CHECK struct error *pending_index_flush(const struct settings *settings);
