// SPDX-License-Identifier: GPL-2.0-or-later
// One recipe tree on disk: finding it, and listing its recipes.
#pragma once

#include "syntax/spec.h"
#include "util/error.h"
#include "util/vec.h"

#define RECIPE_SUFFIX ".exheres-0"
// The folders of the layout.
#define TREE_PARTS "packages exlibs licences metadata profiles"

struct tree {
	const char *root; // absolute, without symlinks
	const char *name;
	bool named;   // by its repo_name, not after its folder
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

// The root of the tree in which a real path lies, or NULL.
__attribute__((nonnull)) const char *tree_around(struct arena *arena, const char *path);
MUST_CHECK struct error *tree_open(struct arena *arena, const char *folder, struct tree *tree);

// The names in a folder of the tree, sorted. A missing one has none, and so, with a warning, has
// one that a symlink leads out of the tree.
MUST_CHECK struct error *tree_list(struct arena *arena, const struct tree *tree, const char *folder,
                                   strv *names);
// Appends "cat/pkg" for each folder that could hold recipes, without looking inside.
MUST_CHECK struct error *tree_packages(struct arena *arena, const struct tree *tree,
                                       strv *packages);

// Append every recipe of a tree, or of one "cat/pkg" in it, by name and then by rising version.
// Misnamed files are passed over in silence.
MUST_CHECK struct error *tree_recipes(struct arena *arena, const struct tree *tree,
                                      recipe_files *files);
MUST_CHECK struct error *tree_package(struct arena *arena, const struct tree *tree,
                                      const char *package, recipe_files *files);
// Like tree_package(), and appends the paths of the misnamed files.
MUST_CHECK struct error *tree_scan_package(struct arena *arena, const struct tree *tree,
                                           const char *package, recipe_files *files,
                                           strv *misnamed);

// The recipe that a path within the tree would be, or NULL if it is not named like one.
const struct recipe_file *recipe_file_at(struct arena *arena, const struct tree *tree,
                                         const char *path);
// The same for a CAT/PKG-VER.
const struct recipe_file *recipe_file_of_id(struct arena *arena, const struct tree *tree,
                                            const char *id);
// Whether the name, version, slot and repository match. A NULL slot passes.
bool recipe_file_matches(const struct recipe_file *file, const char *slot, const struct spec *spec);
