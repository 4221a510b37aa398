// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/result.h"

#include <time.h>

const char *result_status_name(enum result_status status)
{
	static const char *const names[RESULT_STATUS_COUNT] = {
		[RESULT_PENDING] = "pending", [RESULT_BUILT] = "built",
		[RESULT_CACHED] = "cached",   [RESULT_FAILED] = "failed",
		[RESULT_SKIPPED] = "skipped",
	};

	return names[status];
}

bool result_succeeded(const struct result *result)
{
	return result->status == RESULT_BUILT || result->status == RESULT_CACHED;
}

double result_clock(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
