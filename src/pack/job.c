// SPDX-License-Identifier: GPL-2.0-or-later
// The output file of a format. It has no name until it is whole, so not even SIGKILL leaves a part.
#include "pack/format.h"
#include "util/folder.h"
#include "util/path.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const char *descriptor_path(struct pack_job *job)
{
	return arena_printf(job->arena, "/proc/self/fd/%d", job->fd);
}

struct error *pack_job_create(struct pack_job *job, const char *path)
{
	const char *whole = path_join(job->arena, job->output, path);
	const char *folder = path_folder(job->arena, whole);

	job->path = path;
	TRY(folder_make(folder));
	job->fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0644);
	if (job->fd < 0 || fchmod(job->fd, 0644) < 0 || access(descriptor_path(job), F_OK) < 0) {
		close_fd(&job->fd);
		TRY(new_file_open(&job->named, whole, 0644));
	}
	job->sink = sink_to_fd(job->fd >= 0 ? job->fd : job->named.fd, whole);
	return NULL;
}

static bool has_same_bytes(int fd, const struct stat *status, const char *path)
{
	autoclose int old = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	char ours[16 << 10], theirs[sizeof(ours)];
	struct stat other;
	off_t done = 0;

	if (old < 0 || fstat(old, &other) < 0 || other.st_mode != status->st_mode ||
	    other.st_size != status->st_size)
		return false;
	for (ssize_t size; (size = pread(fd, ours, sizeof(ours), done)) > 0; done += size)
		if (pread(old, theirs, size, done) != size || memcmp(ours, theirs, size) != 0)
			return false;
	return done == status->st_size;
}

struct error *pack_job_commit(struct pack_job *job)
{
	if (job->fd < 0)
		return job->named.fd >= 0 ? new_file_commit(&job->named) : NULL;

	const char *whole = path_join(job->arena, job->output, job->path);
	struct stat status;

	if (fstat(job->fd, &status) < 0)
		return error_errno("cannot write %s", whole);
	// A package that came out the same keeps its time, so mirrors need not copy it again.
	if (has_same_bytes(job->fd, &status, whole))
		return NULL;

	// A link cannot replace a file, but a rename can. No other file has this inode's number.
	const char *temporary =
		arena_printf(job->arena, "%s/" NEW_FILE_PREFIX "%ju",
	                     path_folder(job->arena, whole), (uintmax_t)status.st_ino);

	if (linkat(AT_FDCWD, descriptor_path(job), AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) == 0 &&
	    rename(temporary, whole) == 0)
		return NULL;

	struct error *error = error_errno("cannot write %s", whole);

	unlink(temporary);
	return error;
}

void pack_job_free(struct pack_job *job)
{
	sink_cleanup(&job->sink);
	close_fd(&job->fd);
	new_file_discard(&job->named);
}
