// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/replace.h"

#include "util/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

struct error *file_write_lightly(const char *path, const void *bytes, size_t size)
{
	autodiscard struct new_file file = NEW_FILE;
	struct stat status;

	TRY(new_file_open(&file, path, 0644));
	TRY(write_all(file.fd, bytes, size, path));
	// ext4 writes a file out when it is renamed over another, but not when the two are swapped.
	// The old one is then discarded under the temporary name.
	if (lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
	    renameat2(AT_FDCWD, file.temporary, AT_FDCWD, path, RENAME_EXCHANGE) == 0)
		return NULL;
	return new_file_commit(&file);
}
