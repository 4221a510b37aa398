// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/process.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

const char *process_find(struct arena *arena, const char *name, const char *search_path)
{
	if (!search_path)
		search_path = getenv("PATH");

	strv folders = strv_split(arena, search_path ? search_path : "/usr/bin:/bin", ':');

	vec_each (folder, &folders) {
		const char *path = path_join(arena, *folder, name);

		if (**folder == '/' && access(path, X_OK) == 0 && !is_folder(path))
			return path;
	}
	return NULL;
}

int process_wait(pid_t pid)
{
	int status;

	return TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0 ? -1 : status;
}

const char *process_describe_status(struct arena *arena, int status)
{
	if (status == -1)
		return "was lost";
	if (!WIFSIGNALED(status))
		return arena_printf(arena, "exited with status %d", WEXITSTATUS(status));
	return arena_printf(arena, "was killed by signal %d (%s)", WTERMSIG(status),
	                    strsignal(WTERMSIG(status)));
}

// Returns 0 or an errno value. The child starts with default signal handling.
static int spawn(pid_t *pid, const char *const *argv, int output, int errors)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t signals;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
	posix_spawnattr_init(&attributes);
	sigemptyset(&signals);
	posix_spawnattr_setsigmask(&attributes, &signals);
	sigaddset(&signals, SIGPIPE);
	posix_spawnattr_setsigdefault(&attributes, &signals);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

	int code = posix_spawnp(pid, argv[0], &actions, &attributes, (char *const *)argv, environ);

	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	return code;
}

static struct error *read_back(int fd, struct buf *buf)
{
	return lseek(fd, 0, SEEK_SET) < 0 ? error_errno("cannot rewind")
	                                  : read_all(fd, buf, "a program's output");
}

struct error *process_capture(const char *const *argv, struct buf *output)
{
	autoarena struct arena scratch = {0};
	autoclose int out = memfd_create("output", MFD_CLOEXEC);
	autoclose int errors = memfd_create("errors", MFD_CLOEXEC);
	autobuf struct buf complaint = {0};
	pid_t pid;

	if (out < 0 || errors < 0 || (errno = spawn(&pid, argv, out, errors)))
		return error_errno("cannot run %s", argv[0]);

	int status = process_wait(pid);

	TRY(read_back(out, output));
	if (status == 0)
		return NULL;
	TRY(read_back(errors, &complaint));
	return error_new("%s %s%s%s", argv[0], process_describe_status(&scratch, status),
	                 complaint.size ? ": " : "", str_collapse(&scratch, buf_text(&complaint)));
}
