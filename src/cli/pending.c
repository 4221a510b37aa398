// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/modes.h"

// Modes that are not written yet. A real definition takes the place of each.
#define PENDING(name)                                                                          \
	__attribute__((weak)) struct error *name(struct arena *arena,                          \
	                                         const struct settings *settings, int *status) \
	{                                                                                      \
		(void)arena, (void)settings, (void)status;                                     \
		return error_new(#name " is not written yet");                                 \
	}

PENDING(mode_build)
PENDING(mode_check)
PENDING(mode_metadata)
PENDING(mode_plan)
PENDING(mode_fetch)
PENDING(mode_debug)
PENDING(mode_index)
PENDING(mode_doctor)
PENDING(mode_gc)
PENDING(mode_help)
PENDING(mode_version)
PENDING(mode_generate)
