// SPDX-License-Identifier: GPL-2.0-or-later
// The plan of a distribution: its tree, what is built and installed from it, and what it needs.
#pragma once

#include "zpkg/component.h"

// Paths are from the distribution's root.
struct module {
	const char *name; // with its package
	const struct extension *extension;
	strv sources, depends_on, include_folders;
};

struct distribution {
	struct item *root; // without the generated files
	struct publication publication;
	struct needs needs; // without what the distribution has itself
	remote_files remote;

	strv packages; // the folders at the root that are installed
	strv files;    // what goes from them into site-packages
	VEC(struct module) modules;
	struct map scripts, documentation, headers; // the installed name -> the path
};

// `package` is the name under which the component is imported. `downloads` is as in struct
// collector. With any error among the problems, the result is incomplete.
struct distribution distribution_plan(struct problems *problems, struct item *assembly,
                                      const char *package, const char *downloads);

// Fills in what the SETUP.cfg files say, and the files that remain. For distribution_plan().
void distribution_sort_contents(struct problems *problems, struct distribution *distribution);

// The Python package for a package's name: a dash becomes an underscore.
NEVER_NULL const char *python_package_name(struct arena *arena, const char *name);
// Fails unless it is identifiers joined by dots.
MUST_CHECK struct error *python_name_check(struct arena *arena, const char *name);
