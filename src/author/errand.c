// SPDX-License-Identifier: GPL-2.0-or-later
#include "author/errand.h"

#include "cache/cache.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

static struct error *listen_to(int output, int errors, struct buf said[2])
{
	struct pollfd ends[] = {{output, POLLIN, 0}, {errors, POLLIN, 0}};

	while (ends[0].fd >= 0 || ends[1].fd >= 0) {
		if (poll(ends, ARRAY_SIZE(ends), -1) < 0)
			return error_errno("cannot wait for the sandbox");
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
			if (ends[i].revents && read_some(ends[i].fd, &said[i]) <= 0)
				ends[i].fd = -1;
		if (said[0].size + said[1].size > limit_get(LIMIT_LIST_SIZE))
			return limit_error(LIMIT_LIST_SIZE,
			                   "the answer from the sandbox is too large");
	}
	return NULL;
}

struct error *errand_run(struct shell *shell, const char *script, const strv *arguments,
                         strv *answer)
{
	struct arena *arena = shell->arena;
	const char *path = shell->workspace->system->unconfined ? getenv("PATH") : NULL;
	strv folders = strv_split(arena, path ? path : "/usr/local/bin:/usr/bin:/bin", ':');
	struct buf said[2] = {0};
	struct shell own = *shell;
	struct sandbox sandbox;
	int output[2], errors[2];

	if (pipe2(output, O_CLOEXEC) < 0)
		return error_errno("cannot make a pipe");

	autoclose int from_output = output[0], to_output = output[1];

	if (pipe2(errors, O_CLOEXEC) < 0)
		return error_errno("cannot make a pipe");

	autoclose int from_errors = errors[0], to_errors = errors[1];

	// The copy leaves the caller's shell fit for another errand.
	TRY(shell_lend(&own, "git", &folders));
	own.start_bash = (strv){0};
	strv_extend(arena, &own.start_bash, &shell->start_bash);
	vec_push(arena, &own.start_bash, shell_script(shell, path_join(arena, "author", script)));
	vec_push(arena, &own.start_bash, strv_join(arena, &folders, ":"));
	strv_extend(arena, &own.start_bash, arguments);
	shell_pass_fd(&own, to_output, STDOUT_FILENO);
	shell_pass_fd(&own, to_errors, STDERR_FILENO);
	TRY(shell_start(&own, &sandbox, NULL));
	close_fd(&to_output);
	close_fd(&to_errors);

	struct error *error = listen_to(from_output, from_errors, said);

	if (error)
		sandbox_kill(&sandbox);

	int status = sandbox_wait(&sandbox);

	if (!error && status)
		error = error_new("%s", said[1].size ? str_collapse(arena, buf_text(&said[1]))
		                                     : process_describe_status(arena, status));
	*answer = (strv){0};
	for (size_t at = 0; at < said[0].size; at += strlen(said[0].data + at) + 1)
		vec_push(arena, answer, arena_strdup(arena, said[0].data + at));
	buf_free(&said[0]);
	buf_free(&said[1]);
	return error;
}

const char *errand_git_setting(struct arena *arena, const char *type, const char *name)
{
	const char *git = callers_or_self_program(arena, "git");
	const char *argv[] = {
		git ? git : "git", "--git-dir=/dev/null", "config", type, "--get", name, NULL};
	autobuf struct buf value = {0};
	autoerror struct error *error = process_capture(argv, &value);

	return error ? NULL : str_trim(arena, buf_text(&value));
}

struct error *errand_folder(struct arena *arena, const struct settings *settings,
                            const char **folder)
{
	const char *parent = path_join(arena, settings->cache_dir, CACHE_ERRANDS);

	TRY(folder_make(parent));
	*folder = mkdtemp(path_join(arena, parent, "XXXXXX"));
	return *folder ? NULL : error_errno("cannot make a folder in %s", parent);
}

void errand_folder_remove(const char **folder)
{
	if (*folder)
		error_free(folder_remove(*folder));
}
