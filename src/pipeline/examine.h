// SPDX-License-Identifier: GPL-2.0-or-later
// Finding what will keep a build's outputs from working: by reading them, and by starting them.
#pragma once

#include "package/output.h"
#include "pipeline/splits.h"
#include "pipeline/tasks.h"

// Adds to the outcome's findings. `families` has a bit for each that is packed.
MUST_CHECK struct error *examine(struct plan_keys *keys, struct task *task,
                                 const dependency_list *needs, struct splits *splits,
                                 const output_list *outputs, unsigned families);
