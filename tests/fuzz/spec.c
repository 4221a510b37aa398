// SPDX-License-Identifier: GPL-2.0-or-later
// A spec or a pattern: whatever parses matches its own name, and can be tried on its own bounds.
#include "syntax/spec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size);
	for (int pattern = 0; pattern < 2; pattern++) {
		struct spec *spec;
		autoerror struct error *error = pattern ? spec_parse_pattern(&arena, text, &spec)
		                                        : spec_parse(&arena, text, &spec);
		if (error)
			continue;
		if (!spec_matches(spec, spec->category, spec->name, NULL, spec->slot))
			abort();
		vec_each (range, &spec->ranges)
			spec_matches_version(spec, range->version);
	}
	return 0;
}
