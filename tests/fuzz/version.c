// SPDX-License-Identifier: GPL-2.0-or-later
// Two lines are two versions: their parts spell them, and their order is the same from both sides.
#include "syntax/name.h"
#include "util/str.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	strv lines = strv_split(&arena, arena_strndup(&arena, (const char *)data, size), '\n');
	struct version *versions[2];
	for (size_t i = 0; i < 2; i++) {
		const char *line = lines.v[i % lines.n];
		autoerror struct error *error = version_parse(&arena, line, &versions[i]);
		if (error)
			return 0;
		strv texts = {0};
		vec_each (part, &versions[i]->parts)
			vec_push(&arena, &texts, part->text);
		if (!streq(strv_join(&arena, &texts, ""), line) ||
		    !version_is_valid(version_without_revision(&arena, versions[i])) ||
		    !version_is_valid(version_bump(&arena, versions[i])->text))
			abort();
		version_is_scm(versions[i]);
	}
	if (version_compare(versions[0], versions[1]) != -version_compare(versions[1], versions[0]))
		abort();
	return 0;
}
