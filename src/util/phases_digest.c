// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/phases_digest.h"

#include "config.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/self.h"

#include <fcntl.h>

static struct error *add_file(void *hasher, struct walk_entry *entry)
{
	// Hidden files are not installed.
	if (!S_ISREG(entry->status.st_mode) || *entry->name == '.')
		return NULL;

	autoclose int fd = openat(entry->folder, entry->name, O_RDONLY | O_CLOEXEC);

	hasher_add_field(hasher, entry->path);
	return fd < 0 ? error_errno("cannot open phases/%s", entry->path)
	              : hasher_add_fd(hasher, fd, entry->path);
}

struct error *self_phases_digest(struct sha256 *digest)
{
	static struct sha256 known;

	if (!*known.hex) {
		autoarena struct arena scratch = {0};
		autohasher struct hasher hasher = {0};
		const char *phases;

		TRY(self_part(&scratch, "phases", &phases));
		hasher_start(&hasher, HASH_SHA256);
		hasher_add_field(&hasher, EXBUILD_VERSION);
		TRY(folder_walk(phases, add_file, &hasher));
		hasher_finish(&hasher, known.hex);
	}
	*digest = known;
	return NULL;
}
