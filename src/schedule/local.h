// SPDX-License-Identifier: GPL-2.0-or-later
// Carrying out a farm's tasks on this machine, side by side.
#pragma once

#include "schedule/farm.h"

// Every task has its result afterwards, and no process is left. A package's failure is no error.
MUST_CHECK struct error *local_run(struct farm *farm);
