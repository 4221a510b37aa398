// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/shell.h"

#include "shell/protocol.h"
#include "shell/runtime.h"
#include "system/files.h"
#include "system/tools.h"
#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

#define LIBRARY "/exbuild/lib"
#define MODULES "builtin.so unpack.so"
#define TOOLS "exbuild-zpkg exbuild-fetch"
#define LENT RUNTIME "/bin"
#define BASH_FOLDERS "/bin:/usr/bin:/usr/local/bin"

#ifdef __SANITIZE_ADDRESS__
#include <dlfcn.h>
#include <sanitizer/asan_interface.h>

// An instrumented builtin needs the sanitizer's runtime in bash from the start.
static void preload_sanitizer(struct shell *shell)
{
	Dl_info runtime;

	// Otherwise the loader is told so.
	if (!shell->has_runtime && dladdr((void *)__asan_report_present, &runtime)) {
		vec_push(shell->arena, &shell->environment,
		         arena_printf(shell->arena, "LD_PRELOAD=%s", runtime.dli_fname));
		vec_push(shell->arena, &shell->environment,
		         arena_printf(shell->arena, "EXBUILD_PRELOAD=%s", runtime.dli_fname));
	}
	vec_push(shell->arena, &shell->environment,
	         "ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=1");
	vec_push(shell->arena, &shell->environment, "UBSAN_OPTIONS=halt_on_error=1");
}
#else
static void preload_sanitizer(struct shell *shell)
{
	(void)shell;
}
#endif

const char *shell_mount(struct shell *shell, enum sandbox_mount_kind kind, const char *host,
                        const char *inside)
{
	if (shell->workspace->system->unconfined)
		return host;
	vec_push(shell->arena, &shell->mounts, (struct sandbox_mount){kind, host, inside});
	return inside;
}

void shell_pass_fd(struct shell *shell, int outside, int inside)
{
	vec_push(shell->arena, &shell->fds, (struct sandbox_fd){outside, inside});
}

const char *shell_tree_path(struct arena *arena, const struct workspace *workspace,
                            const struct tree *tree, const char *path)
{
	const char *root = tree ? tree->root : workspace->bundled_exlibs;

	if (!workspace->system->unconfined)
		root = tree ? arena_printf(arena, "/exbuild/repos/%zu", tree->index)
		            : LIBRARY "/exlibs";
	return path_join(arena, root, streq(path, ".") ? "" : path);
}

const char *shell_translate(struct arena *arena, const struct workspace *workspace,
                            const char *text)
{
	vec_each (tree, &workspace->trees)
		text = str_replace(
			arena, text,
			arena_printf(arena, "%s/", shell_tree_path(arena, workspace, *tree, "")),
			arena_printf(arena, "%s/", (*tree)->root));
	return str_replace(arena, text, shell_tree_path(arena, workspace, NULL, ""),
	                   workspace->bundled_exlibs);
}

static struct error *show_library(struct shell *shell)
{
	static const char *const linked_parts[] = {"phases", "exlibs"};
	const char *folder, *real;

	TRY(self_library(&folder));
	TRY(self_part(shell->arena, "phases", &real));
	if (shell->workspace->system->unconfined ||
	    (!shell->has_runtime && path_inside(real, folder))) {
		shell->library = shell_mount(shell, SANDBOX_READ, folder, LIBRARY);
		return NULL;
	}

	// A build folder has links to the sources, and with a runtime scripts stand in for the
	// tools. So each part is shown by itself.
	strv built_parts =
		strv_words(shell->arena, shell->has_runtime ? MODULES : MODULES " " TOOLS);

	shell->library = LIBRARY;
	for (size_t i = 0; i < ARRAY_SIZE(linked_parts); i++) {
		TRY(self_part(shell->arena, linked_parts[i], &real));
		shell_mount(shell, SANDBOX_READ, real,
		            path_join(shell->arena, LIBRARY, linked_parts[i]));
	}
	vec_each (part, &built_parts)
		if (file_exists(real = path_join(shell->arena, folder, *part)))
			shell_mount(shell, SANDBOX_READ, real,
			            path_join(shell->arena, LIBRARY, *part));
	return NULL;
}

struct error *shell_offer_tools(struct shell *shell)
{
	strv tools = strv_words(shell->arena, shell->has_runtime ? TOOLS : ""), command;
	const char *real;

	vec_each (tool, &tools) {
		TRY(self_part(shell->arena, *tool, &real));
		TRY(runtime_show_program(shell->arena, &shell->mounts, real,
		                         path_join(shell->arena, LIBRARY, *tool), &command));
	}
	return NULL;
}

struct error *shell_lend(struct shell *shell, const char *names, strv *path)
{
	struct arena *arena = shell->arena;
	const struct system *system = shell->workspace->system;
	strv list = strv_words(arena, names), command;

	vec_each (name, &list) {
		const char *own = self_program(arena, *name);

		if (!own || system_program(arena, system, *name))
			continue;
		strv_add_once(arena, path, system->unconfined ? path_folder(arena, own) : LENT);
		if (!system->unconfined)
			TRY(runtime_show_program(arena, &shell->mounts, own,
			                         path_join(arena, LENT, *name), &command));
	}
	return NULL;
}

// The modules fit only the bash that exbuild was built for, so it is never a root's.
static struct error *show_bash(struct shell *shell)
{
	const struct system *system = shell->workspace->system;
	const char *own = self_program(shell->arena, "bash"),
		   *bash = own ? own : process_find(shell->arena, "bash", BASH_FOLDERS);

	if (!bash)
		return error_advise(
			error_new("there is no bash in /bin, /usr/bin or /usr/local/bin"),
			"install bash 5.1 or later");
	shell->has_runtime =
		!system->unconfined && (own || system->root.folder || runtime_is_private());
	if (!shell->has_runtime) {
		shell->bash = bash;
		vec_push(shell->arena, &shell->start_bash, bash);
		return NULL;
	}

	strv modules = strv_words(shell->arena, MODULES);

	shell->bash = LIBRARY "/bash";
	TRY(runtime_show(shell->arena, &shell->mounts, &modules));
	return runtime_show_program(shell->arena, &shell->mounts, bash, shell->bash,
	                            &shell->start_bash);
}

// Whether it is new to the sandbox, which then takes it for shown.
static bool claim(struct shell *shell, const char *inside)
{
	vec_each (shown, &shell->shown)
		if (path_inside(inside, *shown))
			return false;
	vec_push(shell->arena, &shell->shown, inside);
	return true;
}

// A link lets the tree choose what is shown, so it gets no further than a file: URL does: not to
// hidden files, such as the credentials in .git, and nowhere in a tree that holds the home folder.
static bool may_show(const struct tree *tree, const char *path)
{
	autofree char *home = getenv("HOME") ? realpath(getenv("HOME"), NULL) : NULL;

	return *path && *path != '.' && !strstr(path, "/.") &&
	       !(home && path_inside(home, tree->root));
}

void shell_show_route(struct shell *shell, const struct tree *tree, struct route *route)
{
	struct arena *arena = shell->arena;
	struct stat status;

	strv_sort(&route->ends);
	vec_each (end, &route->ends) {
		const char *host = path_join(arena, tree->root, *end);
		const char *inside = shell_tree_path(arena, shell->workspace, tree, *end);

		if (may_show(tree, *end) && lstat(host, &status) == 0 &&
		    (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) && claim(shell, inside))
			shell_mount(shell, SANDBOX_READ, host, inside);
	}
	vec_each (link, &route->links) {
		const char *text =
			link_target(arena, AT_FDCWD, path_join(arena, tree->root, *link));
		const char *inside = shell_tree_path(arena, shell->workspace, tree, *link);

		if (text && *text != '/' && may_show(tree, *link) && claim(shell, inside))
			shell_mount(shell, SANDBOX_LINK, text, inside);
	}
}

// Only the parts of the layout: the root may be a home folder, or hold .git with its credentials.
static void show_tree(struct shell *shell, const struct tree *tree)
{
	strv parts = strv_words(shell->arena, TREE_PARTS);
	struct route route = {0};
	struct stat status;

	vec_each (part, &parts) {
		const char *host = path_join(shell->arena, tree->root, *part);
		const char *inside = shell_tree_path(shell->arena, shell->workspace, tree, *part);

		if (lstat(host, &status) < 0)
			continue;
		if (S_ISLNK(status.st_mode))
			route_add(shell->arena, tree, *part, &route);
		else if (S_ISDIR(status.st_mode) && claim(shell, inside))
			shell_mount(shell, SANDBOX_READ, host, inside);
	}
	shell_show_route(shell, tree, &route);
}

static void set_environment(struct shell *shell)
{
	struct arena *arena = shell->arena;
	strv limits = {0}, *environment = &shell->environment;
	// Builds write SHELL into their scripts, so it must be the system's.
	const char *system_bash =
		system_search(arena, shell->workspace->system, "bash", BASH_FOLDERS);

	for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
		vec_push(arena, &limits, limit_assignment(arena, limit));
	// With HOME and SHELL given, bash does not load the name service.
	*environment = strv_words(arena, "LC_ALL=C TZ=UTC HOME=/nonexistent PATH=/nonexistent");
	vec_push(arena, environment,
	         arena_printf(arena, "SHELL=%s", system_bash ? system_bash : "/bin/sh"));
	vec_push(arena, environment, arena_printf(arena, "EXBUILD_BASH=%s", shell->bash));
	vec_push(arena, environment, arena_printf(arena, "EXBUILD_LIB=%s", shell->library));
	vec_push(arena, environment,
	         arena_printf(arena, "EXBUILD_LIMITS=%s", strv_join(arena, &limits, " ")));
	vec_push(arena, environment,
	         arena_printf(arena, "EXBUILD_REQUIRE_DEPTH=%" PRIu64,
	                      limit_get(LIMIT_REQUIRE_DEPTH)));
	if (!shell->workspace->system->unconfined)
		vec_push(arena, environment, "EXBUILD_CONFINED=yes");
	vec_push(arena, environment,
	         arena_printf(arena, "EXBUILD_TARGET=%s", shell->workspace->profile.triplet));
	if (shell->workspace->is_cross)
		vec_push(arena, environment, "EXBUILD_CROSS=yes");
	preload_sanitizer(shell);
}

struct error *shell_open(struct arena *arena, const struct workspace *workspace,
                         struct shell *shell)
{
	*shell = (struct shell){.arena = arena, .workspace = workspace};
	TRY(show_bash(shell));
	vec_each (folder, &workspace->system->exposed) {
		if (!file_exists(*folder))
			return error_usage("--expose names %s, which does not exist", *folder);
		shell_mount(shell, SANDBOX_READ, *folder, *folder);
	}
	TRY(show_library(shell));
	vec_each (tree, &workspace->trees)
		show_tree(shell, *tree);
	set_environment(shell);
	return NULL;
}

const char *shell_script(const struct shell *shell, const char *name)
{
	return arena_printf(shell->arena, "%s/phases/%s", shell->library, name);
}

struct error *shell_start(struct shell *shell, struct sandbox *sandbox, ...)
{
	CLEANUP(sandbox_failure_free) struct sandbox_failure failure = {0};
	strv command = {0};
	va_list arguments;

	strv_extend(shell->arena, &command, &shell->start_bash);
	va_start(arguments, sandbox);
	for (const char *argument; (argument = va_arg(arguments, const char *));)
		vec_push(shell->arena, &command, argument);
	va_end(arguments);

	const struct sandbox_policy policy = {
		.root = shell->workspace->system->root.folder,
		.mounts = shell->mounts.v,
		.mount_count = shell->mounts.n,
		.fds = shell->fds.v,
		.fd_count = shell->fds.n,
		.argv = strv_argv(shell->arena, &command),
		.envp = strv_argv(shell->arena, &shell->environment),
		.emulator_rule = shell->emulator_rule,
		.network = shell->network,
		.read_only = shell->read_only,
		.terminal = shell->terminal,
		.observed = shell->observed,
		.unconfined = shell->workspace->system->unconfined,
	};

	if (sandbox_start(&policy, sandbox, &failure))
		return NULL;
	return error_advise(error_new("cannot start the sandbox: %s", failure.cause), "%s",
	                    failure.remedy ? str_collapse(shell->arena, failure.remedy)
	                                   : "see exbuild --doctor");
}
