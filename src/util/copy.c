// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/copy.h"

#include "util/file.h"

#include <fcntl.h>

struct error *file_copy(const char *from, const char *to)
{
	autoclose int source = open(from, O_RDONLY | O_CLOEXEC);
	autodiscard struct new_file copy = NEW_FILE;

	if (source < 0)
		return error_errno("cannot open %s", from);
	TRY(new_file_open(&copy, to, 0644));
	TRY(copy_fd(source, copy.fd, to));
	return new_file_commit(&copy);
}
