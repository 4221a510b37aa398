// SPDX-License-Identifier: GPL-2.0-or-later
// Rules that turn options on or off, as options.conf, exbuild.yaml and --options state them.
#pragma once

#include "repo/conf.h"
#include "repo/tree.h"
#include "util/map.h"

struct option_rule {
	const struct spec *spec; // the packages that it is for
	const char *option;      // "a" or "group:a"; "*" or "group:*" for -*
	bool on;
	bool locked; // written in brackets: (forced) or (-masked)
	struct place place;
};

// Starts as {0}.
struct option_rules {
	VEC(const struct option_rule *) all;
	struct map by_package; // a package's name -> the rules whose spec has that name
	struct map by_option;  // an option -> the other rules for it
};

// Takes words such as `a -b group:c GROUP: d -*`. Only a profile may lock.
MUST_CHECK struct error *option_rules_add(struct arena *arena, struct option_rules *rules,
                                          const char *spec, const strv *words, struct place place,
                                          bool may_lock);
// Takes the lines of an options.conf.
MUST_CHECK struct error *option_rules_add_lines(struct arena *arena, struct option_rules *rules,
                                                const conf_lines *lines);

// The rule that decides, or NULL. One that names the package beats one for any package; among
// those, one that names the option beats -*; and then the last wins. Without a file, only rules
// for every package count.
const struct option_rule *option_rules_find(const struct option_rules *rules,
                                            const struct recipe_file *file, const char *slot,
                                            const char *option);
