// SPDX-License-Identifier: GPL-2.0-or-later
// The table of phases.
#pragma once

#include <stdbool.h>

enum phase_time {
	PHASE_BUILD,   // one of a build's, in the order of the table
	PHASE_ALONE,   // in a sandbox of its own
	PHASE_VERIFY,  // after the build, in a sandbox with the installed package
	PHASE_INSTALL, // where the package is installed
};

struct phase {
	const char *name; // such as "src_compile"
	enum phase_time time;
	bool userpriv;
};

// So that a set of phases fits the bits of an int.
enum {
	MOST_PHASES = 30
};

// Ends with {0}.
extern const struct phase phases[];

// Takes "src_compile" or "compile". NULL if there is no such phase.
const struct phase *phase_find(const char *name);
// "compile" for src_compile.
const char *phase_short_name(const struct phase *phase);
