// SPDX-License-Identifier: GPL-2.0-or-later
#include "zpkg/problems.h"

#include "util/log.h"

// A folder that is copied twice is read twice.
static bool add_once(struct problems *problems, problem_list *list, struct error *error)
{
	const struct error *kept = error_keep(problems->arena, error);

	if (!kept)
		return false;

	const char *text = error_text(problems->arena, kept);

	if (!map_has(&problems->seen, text))
		vec_push(problems->arena, list, kept);
	map_put(problems->arena, &problems->seen, text, kept);
	return true;
}

bool problems_add(struct problems *problems, struct error *error)
{
	return add_once(problems, &problems->errors, error);
}

bool problems_warn(struct problems *problems, struct error *warning)
{
	return add_once(problems, &problems->warnings, warning);
}

void problems_log_warnings(const struct problems *problems)
{
	vec_each (warning, &problems->warnings)
		log_warning("%s", error_text(problems->arena, *warning));
}

struct error *problems_conclude(const struct problems *problems)
{
	size_t count = problems->errors.n;

	for (size_t i = 0; i + 1 < count; i++)
		log_error(problems->errors.v[i]);
	return count ? error_copy(problems->errors.v[count - 1]) : NULL;
}
