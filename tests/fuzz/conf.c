// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes the readers of a tree's .conf files: lines, option choices and masks.
#include "repo/masks.h"
#include "util/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text;
	autoerror struct error *undecoded =
		text_decode(&arena, (const char *)data, size, NULL, &text);

	if (undecoded)
		return 0;

	const struct tree tree = {.root = "/tree", .name = "tree"};
	const struct recipe_file *file =
		recipe_file_at(&arena, &tree, "packages/cat/pkg/pkg-1.2" RECIPE_SUFFIX);
	conf_lines lines = conf_parse(&arena, "options.conf", text);
	struct option_rules rules = {0};
	struct masks masks = {0};
	autoerror struct error *bad_rule = option_rules_add_lines(&arena, &rules, &lines);
	autoerror struct error *bad_mask = masks_parse(&arena, "mask.conf", text, &masks);

	if ((bad_rule && !error_place(bad_rule).line) || (bad_mask && !error_place(bad_mask).line))
		abort();
	// A rule that matches the package is never lost.
	vec_each (rule, &rules.all)
		if (recipe_file_matches(file, "0", (*rule)->spec) &&
		    !option_rules_find(&rules, file, "0", (*rule)->option))
			abort();

	const struct mask *mask = masks_find(&masks, file, "0");

	if (mask && !recipe_file_matches(file, "0", mask->spec))
		abort();
	return 0;
}
