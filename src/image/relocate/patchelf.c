// SPDX-License-Identifier: GPL-2.0-or-later
// Rewriting an ELF file whose changes do not fit in place. A recipe made the file, so patchelf
// reads it only in a sandbox.
#include "image/relocate/relocate.h"
#include "sandbox/sandbox.h"
#include "shell/runtime.h"
#include "syntax/prefix.h"
#include "util/file.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

enum {
	TIMEOUT_MILLISECONDS = 300 * 1000,
	MAX_COMPLAINT_SIZE = 4096,
};

static struct error *open_temporary(struct new_file *file)
{
	const char *folder = getenv("TMPDIR");
	autofree char *path = xasprintf("%s/elf", folder && *folder ? folder : "/tmp");

	return new_file_open(file, path, 0600);
}

// Rewritten files go one after the other into a file without a name, which nothing can leave
// behind.
static struct error *spill(struct image *image, struct image_file *file, const char *path)
{
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);

	if (fd < 0)
		return error_errno("cannot open %s", path);
	if (image->spill < 0) {
		autodiscard struct new_file temporary = NEW_FILE;

		TRY(open_temporary(&temporary));
		image->spill = open(temporary.temporary, O_RDWR | O_CLOEXEC);
		if (image->spill < 0)
			return error_errno("cannot open %s", temporary.temporary);
	}

	off_t start = lseek(image->spill, 0, SEEK_END);

	TRY(copy_fd(fd, image->spill, "a temporary file"));
	file->spill_offset = start;
	file->stored_size = lseek(image->spill, 0, SEEK_END) - start;
	return NULL;
}

static struct error *follow(struct sandbox *sandbox, int output)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf complaint = {0};
	struct pollfd readable = {.fd = output, .events = POLLIN};
	ssize_t count = 1;

	while (count > 0 && complaint.size < MAX_COMPLAINT_SIZE &&
	       TEMP_FAILURE_RETRY(poll(&readable, 1, TIMEOUT_MILLISECONDS)) > 0)
		count = read_some(output, &complaint);
	if (count)
		sandbox_kill(sandbox);

	int status = sandbox_wait(sandbox);

	if (!status)
		return NULL;
	return error_advise(error_new("patchelf %s%s%s", process_describe_status(&scratch, status),
	                              complaint.size ? ": " : "",
	                              str_collapse(&scratch, buf_text(&complaint))),
	                    "exverbatim exempts a file from relocation");
}

// `options` ends in NULL.
static struct error *patchelf(bool unconfined, const char *path, const char *const *options)
{
	CLEANUP(sandbox_failure_free) struct sandbox_failure failure = {0};
	autoarena struct arena scratch = {0};
	const char *program = self_or_callers_program(&scratch, "patchelf");
	const struct sandbox_mount file = {SANDBOX_WRITE, path, BUILD_ROOT "file"},
				   tool = {SANDBOX_READ, program, BUILD_ROOT "patchelf"};
	sandbox_mounts mounts = {0};
	strv command = {0};
	struct sandbox sandbox;
	int ends[2];

	if (!program)
		return error_advise(error_new("that needs patchelf, which is not on PATH"),
		                    "install it, or exempt the file with exverbatim");
	if (pipe2(ends, O_CLOEXEC) < 0)
		return error_errno("cannot make a pipe");

	autoclose int output = ends[0], its_output = ends[1];

	vec_push(&scratch, &mounts, file);
	if (!unconfined && runtime_has_own_libraries(program)) {
		TRY(runtime_show_program(&scratch, &mounts, program, tool.target, &command));
	} else {
		vec_push(&scratch, &mounts, tool);
		vec_push(&scratch, &command, unconfined ? program : tool.target);
	}
	for (; *options; options++)
		vec_push(&scratch, &command, *options);
	vec_push(&scratch, &command, unconfined ? path : file.target);

	const struct sandbox_fd fds[] = {{its_output, STDOUT_FILENO}, {its_output, STDERR_FILENO}};
	const struct sandbox_policy policy = {
		.mounts = mounts.v,
		.mount_count = mounts.n,
		.fds = fds,
		.fd_count = ARRAY_SIZE(fds),
		.argv = strv_argv(&scratch, &command),
		.envp = (char *[]){NULL},
		.unconfined = unconfined,
	};

	if (!sandbox_start(&policy, &sandbox, &failure))
		return error_new("cannot start the sandbox for patchelf: %s", failure.cause);
	close_fd(&its_output);
	return follow(&sandbox, output);
}

#define PATCHELF(unconfined, copy, ...) \
	patchelf(unconfined, (copy)->temporary, (const char *const[]){__VA_ARGS__, NULL})

// patchelf overwrites the old RUNPATH, and with it any name that shares those bytes. So it is
// shown an empty one, or none.
static struct error *hide_runpath(bool unconfined, const struct elf_facts *elf,
                                  const struct new_file *copy)
{
	autofree char *zeros = xcalloc(elf->runpath_room + 1, 1);

	if (!elf->runpath_room)
		return PATCHELF(unconfined, copy, "--remove-rpath");
	if (lseek(copy->fd, (off_t)elf->runpath_offset, SEEK_SET) < 0)
		return error_errno("cannot write %s", copy->temporary);
	return write_all(copy->fd, zeros, elf->runpath_room, copy->temporary);
}

struct error *patchelf_rewrite(struct arena *arena, struct image *image, struct image_file *file,
                               int fd, const char *runpath, const strv *renamed,
                               byte_ranges *unread)
{
	static pthread_mutex_t spilling = PTHREAD_MUTEX_INITIALIZER;
	autodiscard struct new_file copy = NEW_FILE;
	bool unconfined = image->system->unconfined;

	TRY(open_temporary(&copy));
	TRY(copy_fd(fd, copy.fd, copy.temporary));
	if (file->elf->runpath)
		TRY(hide_runpath(unconfined, file->elf, &copy));
	for (size_t i = 0; i < renamed->n; i += 2)
		TRY(PATCHELF(unconfined, &copy, "--replace-needed", renamed->v[i],
		             renamed->v[i + 1]));
	TRY(file->elf->is_rpath
	            ? PATCHELF(unconfined, &copy, "--force-rpath", "--set-rpath", runpath)
	            : PATCHELF(unconfined, &copy, "--set-rpath", runpath));

	struct elf_facts *rewritten = elf_read(arena, copy.fd);

	if (!rewritten)
		return error_new("patchelf has damaged it");
	file->elf = rewritten;
	*unread = elf_unread_parts(arena, copy.fd);
	pthread_mutex_lock(&spilling);

	struct error *error = spill(image, file, copy.temporary);

	pthread_mutex_unlock(&spilling);
	return error;
}
