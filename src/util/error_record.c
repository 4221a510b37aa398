// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/error_record.h"

void error_record_add(struct buf *buf, const struct error *error)
{
	autoarena struct arena scratch = {0};
	struct place place = error_place(error);
	const char *advice = error_advice(error);

	record_add(buf, "error", error_message(&scratch, error), place.file ? place.file : "",
	           arena_printf(&scratch, "%u", place.line), advice ? advice : "", NULL);
}

struct error *error_record_read(const strv *record)
{
	if (!record_is(record, "error", 4))
		return NULL;

	struct place place = {*record->v[2] ? record->v[2] : NULL,
	                      (unsigned)strtoul(record->v[3], NULL, 10)};
	struct error *error = error_at(place, "%s", record->v[1]);

	return *record->v[4] ? error_advise(error, "%s", record->v[4]) : error;
}
