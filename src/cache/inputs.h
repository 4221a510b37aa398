// SPDX-License-Identifier: GPL-2.0-or-later
// The parts of a key that come from the recipe tree and the command line.
#pragma once

#include "cache/key.h"
#include "recipe/choices.h"

// The recipe, its exlibs and its files/ folder.
MUST_CHECK struct error *inputs_add_recipe(struct arena *arena, const struct recipe *recipe,
                                           key_parts *key);
void inputs_add_choices(struct arena *arena, const struct choices *choices, key_parts *key);
// The profile, and the settings that can change an image.
void inputs_add_workspace(struct arena *arena, const struct workspace *workspace, key_parts *key);
// Stands for the settings that change packages, but not images.
NEVER_NULL const char *inputs_of_packing(struct arena *arena, const struct workspace *workspace);
// Adds what is below a folder that a build may have written: no symlink is followed.
MUST_CHECK struct error *inputs_hash_folder(struct hasher *hasher, const char *folder);
