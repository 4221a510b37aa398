// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/farm/disk.h"

#include <errno.h>
#include <sys/statvfs.h>

enum {
	NEARLY_FULL = 1 << 20 // bytes
};

static bool is_full(const char *folder)
{
	struct statvfs disk;

	if (statvfs(folder, &disk) < 0)
		return false;
	// A total of 0 means that the file system sets no bound.
	return (disk.f_blocks && disk.f_bavail * disk.f_frsize < NEARLY_FULL) ||
	       (disk.f_files && !disk.f_favail);
}

// A full disk shows as any error at all, deep in a compiler's output.
struct error *disk_blame(const struct settings *settings, struct error *error)
{
	const char *const folders[] = {settings->cache_dir, settings->output, settings->distdir};

	if (!error || error->usage)
		return error;
	for (size_t i = 0; i < ARRAY_SIZE(folders); i++)
		if (is_full(folders[i]))
			return error_advise(error_wrap(error, "the disk of %s is full", folders[i]),
			                    "make room there%s",
			                    i ? "" : ", for example with exbuild --gc");
	return error->code == ENOSPC || error->code == EDQUOT
	               ? error_advise(error, "the disk is full: make room, and run exbuild again")
	               : error;
}
