// SPDX-License-Identifier: GPL-2.0-or-later
// The processors that exbuild knows, under the names that profiles and package formats give them.
#pragma once

#include "util/arena.h"

struct machine {
	const char *cpu;      // as a triplet starts
	const char *platform; // as in PLATFORMS
	const char *triplet;
	const char *conda_subdir, *debian, *egg, *mpk;
	const char *oci; // as container images name it
};

// For a triplet, or for a processor alone. Names that are not known follow the processor's.
struct machine machine_of(struct arena *arena, const char *triplet);
// The one that exbuild runs on. The triplet names the C library of the root, if there is one.
struct machine machine_of_host(struct arena *arena);
// The processor that an ELF file is for, in words for a message; or NULL if it is no such file.
const char *machine_of_program(struct arena *arena, int fd);
// The platforms of all known machines in turn, and then NULL.
const char *machine_known_platform(size_t index);
