// SPDX-License-Identifier: GPL-2.0-or-later
// A Manifest that parses must come back the same from its own rewrite.
#include "fetch/manifest.h"
#include "util/str.h"
#include "util/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	struct manifest first = {0}, second = {0};
	const char *text = "";
	autoerror struct error *error = text_decode(&arena, (const char *)data, size, NULL, &text);

	if (error || (error = manifest_parse(&arena, text, MANIFEST_NAME, &first)))
		return 0;
	text = manifest_format(&arena, &first);
	if (manifest_parse(&arena, text, MANIFEST_NAME, &second) ||
	    !streq(text, manifest_format(&arena, &second)))
		abort();
	map_each (entry, &first.entries) {
		const struct digest *was = manifest_find(&first, entry->key);
		const struct digest *is = manifest_find(&second, entry->key);

		if (!is || is->size != was->size || !streq(is->sha256, was->sha256) ||
		    !streq(is->sha512, was->sha512) || (!*is->sha256 && !*is->sha512))
			abort();
	}
	return 0;
}
