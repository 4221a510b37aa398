// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/json.h"

#include "util/text.h"

json_t *json_text(const char *text)
{
	autoarena struct arena scratch = {0};
	json_t *value = text ? json_string_nocheck(utf8_mend(&scratch, text)) : json_null();

	if (!value)
		out_of_memory();
	return value;
}

json_t *json_texts(const strv *texts)
{
	json_t *array = json_array();

	vec_each (text, texts)
		if (json_array_append_new(array, json_text(*text)) < 0)
			out_of_memory();
	return array;
}

void json_print_line(json_t *value)
{
	autofree char *line = json_dumps(value, JSON_REAL_PRECISION(9));

	if (!line)
		out_of_memory();
	// main() reports a failed write once, at the end.
	puts(line);
	fflush(stdout);
	json_decref(value);
}
