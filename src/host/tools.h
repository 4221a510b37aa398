// SPDX-License-Identifier: GPL-2.0-or-later
// Where a build finds the host's programs. Its PATH and its cache key both follow from this.
#pragma once

#include "settings.h"

// In the order of search: for each folder of --expose, its parts of the caller's PATH and its bin;
// then the system's folders.
strv host_tool_folders(struct arena *arena, const struct settings *settings);
