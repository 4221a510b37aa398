// SPDX-License-Identifier: GPL-2.0-or-later
// The phases as bits, and in which of them each function of a script runs.
#pragma once

#include "syntax/script.h"

enum {
	PHASES_SETUP = 1 << 0,
	PHASES_PREPARE = 1 << 1,
	PHASES_CONFIGURE = 1 << 2,
	PHASES_INSTALL = 1 << 3,
	PHASES_PREINST = 1 << 4,
	// The other phases have the bits between.
	PHASES_GLOBAL = 1 << 30,
	PHASES_ANY = PHASES_GLOBAL - 1,
};

// "src_install" and the like, in the order of their bits.
strv phase_functions(struct arena *arena);
// The bit of "src_install", or 0.
unsigned phase_named(const char *function);
// The same for any name that ends in a phase's: default_src_install, cmake_src_install.
unsigned phase_ending(const char *function);
// The first phase of a set.
NEVER_NULL const char *phase_name(unsigned phases);

// For each function, by its index, the phases in which this script shows it to run. `exlib` is
// the exlib's name, or NULL.
const unsigned *phases_of_functions(struct arena *arena, const struct script *script,
                                    const char *exlib);
