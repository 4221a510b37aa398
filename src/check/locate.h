// SPDX-License-Identifier: GPL-2.0-or-later
// From a recipe's metadata back to the place in a recipe or exlib that wrote it.
#pragma once

#include "check/check.h"

// The first place in [from, to) where the token stands with none of `joining` beside it, or
// WHOLE_FILE.
size_t find_token(const char *text, size_t from, size_t to, const char *token, const char *joining);

// Where a variable gets a token, or with NULL its value. A shared exlib is blamed only for what it
// spells out: the rest comes from the recipe's parameters.
struct spot locate_value(struct check *check, const struct recipe *recipe, const char *variable,
                         const char *token);
// Where a node of that variable's tree is written.
struct spot locate_node(struct check *check, const struct recipe *recipe, const char *variable,
                        const struct node *node);
// Where a node's annotation has its key.
struct spot locate_annotation(struct check *check, const struct recipe *recipe,
                              const char *variable, const struct node *node, const char *key);
// Where a file requires that exlib, or with NULL any.
struct spot locate_require(struct source *source, const char *exlib);
// Where a recipe brings in one of its exlibs, perhaps through another.
struct spot locate_use(struct check *check, const struct recipe *recipe,
                       const struct source *exlib);
// The file that [[ defined-in ]] names, else the recipe's.
NEVER_NULL struct source *locate_definer(struct check *check, const struct recipe *recipe,
                                         const struct node *node);

// A variable of the metadata that holds a tree.
struct variable_tree {
	const char *variable;
	nodes nodes; // all of them
};

typedef VEC(struct variable_tree) variable_trees;

variable_trees recipe_trees(struct arena *arena, const struct recipe *recipe);
