// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes the reader of make.defaults. What it read, quoted again, must read the same.
#include "repo/defaults.h"

#include "util/str.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size);
	struct map variables = {0}, again = {0};
	autoerror struct error *error = defaults_parse(&arena, "make.defaults", text, &variables);

	if (error && !error_place(error).line)
		abort();
	map_each (variable, &variables) {
		const char *line = arena_printf(&arena, "%s=%s", variable->key,
		                                shell_quote(&arena, variable->value));

		if (defaults_parse(&arena, "again", line, &again) ||
		    !streq(map_get(&again, variable->key), variable->value))
			abort();
	}
	return 0;
}
