// SPDX-License-Identifier: GPL-2.0-or-later
// Starting an installed package in a bare system, to find what keeps it from working there.
#pragma once

#include "package/output.h"
#include "system/bare.h"
#include "system/cross.h"

struct start {
	struct arena *arena;
	const struct output *output;
	struct bare bare;
	const struct cross_toolchain *cross; // NULL in a native build
	const char *toolchain; // the folder that holds its sysroot, if that comes from channels
	// Where it is installed with its run-time dependencies, and what that is called inside.
	const char *folder, *prefix;
	strv layers;         // that folder, and those whose files the prefix has too
	const char *scratch; // an empty folder
	strv hooks;          // the texts of their install-time phases, its own last
	audit *findings;
	// Private.
	struct map missing; // the libraries that have a finding
	strv environment, path;
};

// What the files say they link. It starts nothing, and needs no installation.
void start_check_links(struct start *start);
// Whether the image has a program, a library or a module.
bool start_is_needed(const struct image *image);
// Runs the install-time phases, the loader, the programs and the imports.
MUST_CHECK struct error *start_package(struct start *start);
