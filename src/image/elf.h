// SPDX-License-Identifier: GPL-2.0-or-later
// What an ELF program or shared library says about dynamic linking.
#pragma once

#include "util/vec.h"

#include <stdint.h>

struct elf_facts {
	const char *soname; // or NULL
	strv needed;
	// Names, with "@VERSION" where they have one. Only a file with a soname has exports.
	strv exports, imports;

	const char *runpath;     // or NULL
	bool is_rpath;           // it is the older DT_RPATH
	uint64_t runpath_offset; // in the file
	size_t runpath_room;     // how many bytes there may be overwritten, the NUL included
	strv folders;            // the flat folders on it, once the scan has relocated it
};

// NULL for a file that is damaged, or not linked dynamically.
struct elf_facts *elf_read(struct arena *arena, int fd);
