// SPDX-License-Identifier: GPL-2.0-or-later
// Prepares a launch by root, whose command runs as SANDBOX_NOBODY yet must reach root's files.
#pragma once

#include "launch.h"

// Decides launch->as_nobody and, if so, opens the policy's paths and hands over the writable ones.
// Returns STEP_RUNNING, or what failed.
struct report nobody_prepare(struct launch *launch);
