// SPDX-License-Identifier: GPL-2.0-or-later
// Running one command in the bare system, and watching what it looks for.
#include "start/steps.h"

#include "image/modules.h"
#include "image/paths.h"
#include "sandbox/sandbox.h"
#include "shell/overlay.h"
#include "syntax/prefix.h"
#include "system/files.h"
#include "system/tools.h"
#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/process.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
	CHECK_MS = 20,
	MAX_LOOKS = 200000,
	MAX_OUTPUT = 16 << 20,
};

#define SCRIPT BUILD_ROOT "script"
#define MAX_MEMORY (2ULL << 30)

struct watcher {
	struct arena *arena;
	struct start *start;
	struct trial *trial;
	unsigned looks, tasks, idle_checks;
	struct map commands;  // a name -> itself, until it is found
	struct map in_prefix; // the flat paths that it looked at there, and their folders
	struct map outside;   // a flat path of the package -> where else it looked for that
	struct buf streams[2];
	size_t printed;
};

static void watcher_free(struct watcher *watcher)
{
	buf_free(&watcher->streams[0]);
	buf_free(&watcher->streams[1]);
}

// The package's file or folder for which a path outside the prefix stands, or NULL. A folder counts
// only if it bears the package's name, since the host shares all others.
static const char *own_part(struct arena *arena, const struct image *image, const char *path)
{
	const char *local = skip_prefix(path, "/usr/local/");
	const char *standard = local ? local - 1 : path,
		   *flat = prefix_flatten(standard, image->triplet);
	const char *folder = image_first_below(image, flat) ? flat : path_folder(arena, flat);

	if (!is_shipped(image, standard) || (is_documentation(flat) && !ends_with(flat, ".mo")))
		return NULL;
	if (image_find(image, flat))
		return flat;
	return strcasestr(folder, image->name) && !starts_with(folder, "lib/python") &&
	                       image_first_below(image, folder)
	               ? folder
	               : NULL;
}

static bool is_the_hosts(const struct start *start, const char *path)
{
	autoarena struct arena scratch = {0};
	strv own = strv_words(&scratch, "/proc /dev /sys /tmp /var/tmp /run /home");

	vec_each (folder, &start->bare.system->exposed)
		if (path_inside(path, *folder))
			return true;
	if (start->cross) {
		strv_extend(&scratch, &own, &start->cross->libraries);
		if (start->cross->sysroot && !streq(start->cross->sysroot, "/"))
			vec_push(&scratch, &own, start->cross->sysroot);
	}
	vec_each (folder, &own)
		if (path_inside(path, *folder))
			return false;
	return true;
}

bool start_prefix_has(const struct start *start, const char *flat)
{
	autoarena struct arena scratch = {0};

	vec_each (layer, &start->layers)
		if (file_exists(path_join(&scratch, *layer, flat)))
			return true;
	return false;
}

static bool look_in_prefix(struct watcher *watcher, const char *flat)
{
	bool found = start_prefix_has(watcher->start, flat);

	for (; !map_has(&watcher->in_prefix, flat); flat = path_folder(watcher->arena, flat))
		map_put(watcher->arena, &watcher->in_prefix, arena_strdup(watcher->arena, flat),
		        NULL);
	return found;
}

// Returns whether the bare system has it. *hide says that only the host does.
static bool look_at_host(struct watcher *watcher, const char *path, bool is_program, bool *hide)
{
	autoarena struct arena scratch = {0};
	struct start *start = watcher->start;
	const char *own = own_part(&scratch, start->output->image, path);
	bool exists = system_exists(start->bare.system, path);

	*hide = exists && bare_presence(&start->bare, path) == BARE_LACKS;
	if (*hide)
		watcher->trial->hidden = arena_strdup(watcher->arena, path);
	// A program may be there to wrap the host's of that name.
	if (own && !(is_program && exists) && !map_has(&watcher->outside, own))
		map_put(watcher->arena, &watcher->outside, arena_strdup(watcher->arena, own),
		        arena_strdup(watcher->arena, path));
	return exists && !*hide;
}

static int judge(void *context, enum sandbox_access access, const char *given)
{
	autoarena struct arena scratch = {0};
	struct watcher *watcher = context;

	if (access == SANDBOX_NEW_TASK) {
		watcher->tasks++;
		return 0;
	}
	watcher->looks++;
	if (watcher->trial->whole_host)
		return 0;

	const char *path = path_clean(&scratch, given), *name = path_base(path),
		   *flat = path_inside(path, watcher->start->prefix);
	bool is_program = access == SANDBOX_EXECUTE ||
	                  strv_has(&watcher->start->path, path_folder(&scratch, path));
	bool hide = false;
	bool found = flat ? look_in_prefix(watcher, flat)
	                  : !is_the_hosts(watcher->start, path) ||
	                             look_at_host(watcher, path, is_program, &hide);

	if (is_program && (found || !map_has(&watcher->commands, name))) {
		name = arena_strdup(watcher->arena, name);
		map_put(watcher->arena, &watcher->commands, name, found ? NULL : name);
	}
	return hide ? ENOENT : 0;
}

static bool is_within_budget(struct watcher *watcher, const struct sandbox *sandbox,
                             double *next_check)
{
	const struct budget *budget = &watcher->trial->budget;

	if (watcher->tasks > budget->tasks || watcher->looks > MAX_LOOKS ||
	    watcher->printed > MAX_OUTPUT)
		return false;
	if (monotonic_seconds() < *next_check)
		return true;

	struct sandbox_usage usage = sandbox_usage(sandbox);

	*next_check = monotonic_seconds() + CHECK_MS / 1000.0;
	watcher->idle_checks = usage.busy ? 0 : watcher->idle_checks + 1;
	return watcher->idle_checks < budget->idle_checks &&
	       usage.cpu_seconds < budget->cpu_seconds && usage.memory < MAX_MEMORY;
}

// Returns false at its end.
static bool read_stream(struct watcher *watcher, int fd, struct buf *stream)
{

	ssize_t count = read_some(fd, stream);

	watcher->printed += count > 0 ? count : 0;
	return count > 0;
}

// Returns whether the command ended by itself. The pipes end with the sandbox.
static bool follow(struct watcher *watcher, const struct sandbox *sandbox, int output, int errors)
{
	struct pollfd fds[] = {{output, POLLIN},
	                       {errors, POLLIN},
	                       {sandbox->observer, POLLIN},
	                       {sandbox->pidfd, POLLIN}};
	double next_check = monotonic_seconds() + CHECK_MS / 1000.0;

	while (fds[0].fd >= 0 || fds[1].fd >= 0 || !fds[3].revents) {
		if (!fds[3].revents && !is_within_budget(watcher, sandbox, &next_check))
			return false;
		if (poll(fds, ARRAY_SIZE(fds), CHECK_MS) <= 0)
			continue;
		for (size_t i = 0; i < 2; i++)
			if (fds[i].revents &&
			    !read_stream(watcher, fds[i].fd, &watcher->streams[i]))
				fds[i].fd = -1;
		if (fds[2].revents & POLLIN)
			sandbox_observe(sandbox, judge, watcher);
		else if (fds[2].revents)
			fds[2].fd = -1;
		if (watcher->printed > MAX_OUTPUT)
			return false;
	}
	return true;
}

static void add_search_path(struct arena *arena, const struct start *start, const char *variable,
                            enum module_language language, strv *environment)
{
	strv folders = module_folders(arena, start->output->image, language, true);

	vec_each (folder, &folders)
		*folder = path_join(arena, start->prefix, *folder);
	if (folders.n)
		vec_push(arena, environment,
		         arena_printf(arena, "%s=%s", variable, strv_join(arena, &folders, ":")));
}

// As in an activated prefix.
static void make_environment(struct start *start)
{
	struct arena *arena = start->arena;
	strv host = system_tool_folders(arena, start->bare.system),
	     *environment = &start->environment;

	vec_push(arena, &start->path, path_join(arena, start->prefix, "bin"));
	vec_push(arena, &start->path, path_join(arena, start->prefix, "sbin"));
	strv_extend(arena, &start->path, &host);
	*environment = strv_words(arena, "LC_ALL=C.UTF-8 TZ=UTC TERM=dumb USER=build");
	vec_push(arena, environment,
	         arena_printf(arena, "HOME=%s",
	                      start->bare.system->unconfined ? start->scratch : "/tmp"));
	vec_push(arena, environment,
	         arena_printf(arena, "PATH=%s", strv_join(arena, &start->path, ":")));
	add_search_path(arena, start, "PYTHONPATH", MODULES_PYTHON, environment);
	add_search_path(arena, start, "PERL5LIB", MODULES_PERL, environment);
	if (start->cross && start->cross->sysroot)
		vec_push(arena, environment,
		         arena_printf(arena, "QEMU_LD_PREFIX=%s", start->cross->sysroot));
}

static struct error *launch(struct arena *arena, struct start *start, struct trial *trial,
                            const struct sandbox_fd fds[2], struct sandbox *sandbox)
{
	const struct system *system = start->bare.system;
	CLEANUP(sandbox_failure_free) struct sandbox_failure failure = {0};
	sandbox_mounts mounts = {0};
	struct sandbox_mount prefix = {trial->installing ? SANDBOX_WRITE : SANDBOX_READ,
	                               start->folder, start->prefix};

	vec_each (folder, &system->exposed)
		vec_push(arena, &mounts, (struct sandbox_mount){SANDBOX_READ, *folder, *folder});
	if (start->layers.n > 1)
		prefix = (struct sandbox_mount){SANDBOX_OVERLAY,
		                                overlay_add_layers(arena, &start->layers, &mounts),
		                                start->prefix};
	vec_push(arena, &mounts, prefix);
	if (start->toolchain)
		vec_push(arena, &mounts,
		         (struct sandbox_mount){SANDBOX_READ, start->toolchain, BUILD_TOOLCHAIN});
	if (trial->script) {
		const char *path = path_join(arena, start->scratch, "script");

		TRY(file_write(path, trial->script, strlen(trial->script)));
		vec_push(arena, &mounts, (struct sandbox_mount){SANDBOX_READ, path, SCRIPT});
		trial->command.v[1] = system->unconfined ? path : SCRIPT;
	}

	strv environment = {0};

	strv_extend(arena, &environment, &start->environment);
	if (trial->language)
		vec_push(arena, &environment, arena_printf(arena, "LANGUAGE=%s", trial->language));

	const struct sandbox_policy policy = {
		.root = system->root.folder,
		.mounts = mounts.v,
		.mount_count = mounts.n,
		.fds = fds,
		.fd_count = 2,
		.argv = strv_argv(arena, &trial->command),
		.envp = strv_argv(arena, &environment),
		.emulator_rule = start->cross ? cross_emulator_rule(arena, &start->output->machine,
	                                                            start->cross->emulator, "")
	                                      : NULL,
		.cwd = system->unconfined ? start->scratch : "/tmp",
		.tmp_size = "256m",
		.observed = true,
		.unconfined = system->unconfined,
	};

	if (!sandbox_start(&policy, sandbox, &failure) && !(trial->exec_error = failure.exec_error))
		return error_new("%s", failure.cause);
	return NULL;
}

// A NUL would end the text early.
static const char *text_of(struct arena *arena, const struct buf *stream)
{
	char *text = buf_copy(arena, stream);

	for (char *at = text; (at = memchr(at, '\0', stream->size - (size_t)(at - text)));)
		*at = '\n';
	return text;
}

struct error *trial_run(struct arena *arena, struct start *start, struct trial *trial)
{
	CLEANUP(watcher_free) struct watcher watcher = {arena, start, trial};
	int output[2] = {-1, -1}, errors[2] = {-1, -1};
	bool failed = pipe2(output, O_CLOEXEC) < 0 || pipe2(errors, O_CLOEXEC) < 0;
	autoclose int our_output = output[0], its_output = output[1], our_errors = errors[0],
		      its_errors = errors[1];
	struct sandbox sandbox;

	if (failed)
		return error_errno("cannot make a pipe");
	if (!start->environment.n)
		make_environment(start);
	trial->output = trial->errors = "";
	TRY(launch(arena, start, trial,
	           (struct sandbox_fd[]){{its_output, STDOUT_FILENO}, {its_errors, STDERR_FILENO}},
	           &sandbox));
	if (trial->exec_error)
		return NULL;
	close_fd(&its_output);
	close_fd(&its_errors);
	trial->ended = follow(&watcher, &sandbox, our_output, our_errors);
	sandbox_kill(&sandbox);
	trial->status = sandbox_wait(&sandbox);
	trial->failed = trial->ended && trial->status;
	while (read_stream(&watcher, our_errors, &watcher.streams[1]))
		continue;
	trial->output = text_of(arena, &watcher.streams[0]);
	trial->errors = text_of(arena, &watcher.streams[1]);
	map_each (entry, &watcher.commands)
		if (entry->value)
			vec_push(arena, &trial->commands, entry->key);
	map_each (entry, &watcher.outside)
		if (!trial->astray && !map_has(&watcher.in_prefix, entry->key))
			trial->astray = entry->value;
	return NULL;
}

const char *trial_last_words(struct arena *arena, const struct trial *trial)
{
	char *text = str_trim(arena, trial->errors), *last;

	// Perl follows the cause with a line for each file that was loading the last.
	while ((last = strrchr(text, '\n')) && (starts_with(last + 1, "Compilation failed in ") ||
	                                        starts_with(last + 1, "BEGIN failed--")))
		*last = '\0';
	return *text ? arena_printf(arena, "%.300s", last ? last + 1 : text)
	             : arena_printf(arena, "it %s", process_describe_status(arena, trial->status));
}
