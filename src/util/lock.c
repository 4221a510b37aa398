// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/lock.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

static struct error *take(const char *path, int how, const char *waiting_for, int *result)
{
	autoarena struct arena scratch = {0};

	*result = -1;
	TRY(folder_make(path_folder(&scratch, path)));

	// NFS wants a descriptor that is open for writing.
	autoclose int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);

	if (fd < 0)
		return error_errno("cannot open %s", path);
	if (flock(fd, how | LOCK_NB) < 0) {
		if (errno == EWOULDBLOCK && (how & LOCK_NB))
			return NULL;
		if (errno == EWOULDBLOCK && waiting_for)
			log_note("waiting for %s", waiting_for);
		if (TEMP_FAILURE_RETRY(flock(fd, how)) < 0)
			return error_errno("cannot lock %s", path);
	}
	*result = take_fd(&fd);
	return NULL;
}

struct error *lock_shared(const char *path, const char *waiting_for, int *fd)
{
	return take(path, LOCK_SH, waiting_for, fd);
}

struct error *lock_exclusive(const char *path, const char *waiting_for, int *fd)
{
	return take(path, LOCK_EX, waiting_for, fd);
}

struct error *lock_try(const char *path, int *fd)
{
	return take(path, LOCK_EX | LOCK_NB, NULL, fd);
}
