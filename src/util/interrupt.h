// SPDX-License-Identifier: GPL-2.0-or-later
// The signals with which a caller ends a run.
#pragma once

#include <signal.h>

// Blocks them, so that they can be waited for, and returns them.
sigset_t interrupts_block(sigset_t *callers_mask);
