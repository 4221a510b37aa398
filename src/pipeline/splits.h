// SPDX-License-Identifier: GPL-2.0-or-later
// The shares of a build that is split, and of its dependencies that are.
#pragma once

#include "package/describe.h"
#include "pipeline/installation.h"

struct splits {
	shares own; // none if it is not split
	strv released;
	struct map by_folder;        // as in struct describe_input
	struct installation scanned; // owns the dependencies' images
	struct map contents;         // a folder -> its struct cache_content
};

MUST_CHECK struct error *splits_find(struct plan_keys *keys, const struct build *build,
                                     const dependency_list *needs,
                                     const struct cache_content *content, struct splits *splits);
// Adds what an installer would put beside an output: its siblings and its dependencies, and of
// those that are split only the outputs that it needs. The images stay those of `splits`.
MUST_CHECK struct error *splits_install(struct plan_keys *keys, struct splits *splits,
                                        const struct output *output, const dependency_list *needs,
                                        struct installation *installation);
void splits_free(struct splits *splits);
