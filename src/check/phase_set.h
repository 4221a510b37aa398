// SPDX-License-Identifier: GPL-2.0-or-later
// Sets of phases as bits, and in which phases each function of a script runs.
#pragma once

#include "syntax/phase.h"
#include "syntax/script.h"

// A phase's bit is its place in the table of phases.
enum {
	PHASES_GLOBAL = 1 << MOST_PHASES,
	PHASES_ANY = PHASES_GLOBAL - 1,
};

// The bit of "src_install", or 0.
unsigned phase_named(const char *function);
// The same for any name that ends in a phase's: default_src_install, cmake_src_install.
unsigned phase_ending(const char *function);
// The first phase of a set.
NEVER_NULL const char *phase_name(unsigned set);

// For each function, by its index, the phases in which this script shows it to run. `exlib` is
// the exlib's name, or NULL.
const unsigned *phases_of_functions(struct arena *arena, const struct script *script,
                                    const char *exlib);
