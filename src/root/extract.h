// SPDX-License-Identifier: GPL-2.0-or-later
// Unpacking untrusted tar archives into a folder, as if that folder were /.
//
// Owners, devices, pipes, extended attributes and the setuid, setgid and sticky bits are left out.
#pragma once

#include "util/hash.h"

#include <sys/types.h>

// The limits hold for all that is unpacked with one of these.
struct extraction {
	int folder;
	uint64_t files, bytes;
};

// Each reads `fd` from its start. The archive may be compressed.
MUST_CHECK struct error *extract_archive(struct extraction *extraction, int fd);
// A layer's whiteouts remove what earlier layers left.
MUST_CHECK struct error *extract_layer(struct extraction *extraction, int fd);
// Adds the bytes of the archive without its compression.
MUST_CHECK struct error *hash_decompressed(struct hasher *hasher, int fd);

// The permissions that a file or folder of this mode has once it is unpacked.
mode_t extracted_permissions(mode_t mode);
