// SPDX-License-Identifier: GPL-2.0-or-later
// The commands that install what a run has just packed.
#pragma once

#include "schedule/farm.h"

// Prints one for each installer, on standard error, or nothing if no target has a package.
void install_hint_print(const struct farm *farm);
