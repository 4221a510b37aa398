// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/duration.h"

const char *human_duration(struct arena *arena, double seconds)
{
	unsigned whole = seconds > 0 ? (unsigned)seconds : 0;

	if (whole < 60)
		return arena_printf(arena, "%.1f s", seconds);
	if (whole < 3600)
		return arena_printf(arena, "%u min %u s", whole / 60, whole % 60);
	return arena_printf(arena, "%u h %u min", whole / 3600, whole / 60 % 60);
}
