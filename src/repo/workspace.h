// SPDX-License-Identifier: GPL-2.0-or-later
// The recipe trees of one run, with the profile and the configuration.
#pragma once

#include "settings.h"
#include "util/error.h"
#include "util/hash.h"
#include "util/map.h"

struct tree {
	const char *root; // absolute
	const char *name;
	size_t index; // 0 holds the targets, the others are its masters
};

// A recipe as its path describes it.
struct recipe_file {
	const struct tree *tree;
	const char *id;      // cat/pkg-1.2-r1
	const char *package; // cat/pkg
	const char *category, *name;
	const struct version *version;
	const char *folder; // packages/cat/pkg
	const char *path;   // packages/cat/pkg/pkg-1.2-r1.exheres-0
};

typedef VEC(const struct recipe_file *) recipe_files;

struct profile {
	struct map variables; // of make.defaults, expanded: name -> text
	const char *triplet;  // CHOST
	struct sha256 digest; // of the variables
};

struct workspace {
	const struct settings *settings;
	VEC(struct tree *) trees;
	struct profile profile;
	const struct config *config; // exbuild.yaml
};

MUST_CHECK struct error *workspace_open(struct arena *arena, const struct settings *settings,
                                        struct workspace **workspace);

// Every recipe of a tree, or of one "cat/pkg" in it, by name and then by rising version.
MUST_CHECK struct error *tree_recipes(struct arena *arena, const struct tree *tree,
                                      recipe_files *files);
MUST_CHECK struct error *tree_package(struct arena *arena, const struct tree *tree,
                                      const char *package, recipe_files *files);

// A folder in which exlibs are looked for. It need not exist.
struct exlib_folder {
	const struct tree *tree; // NULL for the bundled exlibs
	const char *root;        // the tree's root, or the real path of the bundled folder
	const char *path;        // within the root; "." for the bundled folder
};

typedef VEC(struct exlib_folder) exlib_folders;

// In the order of look-up. Pure: it touches no file.
exlib_folders workspace_exlib_folders(struct arena *arena, const struct workspace *workspace,
                                      const struct recipe_file *file);
