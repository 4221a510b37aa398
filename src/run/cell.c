// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/cell.h"

#include "util/file.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

#include <inttypes.h>
#include <sys/stat.h>

#define LIBRARY "/exbuild/lib"

#ifdef __SANITIZE_ADDRESS__
#include <dlfcn.h>
#include <sanitizer/asan_interface.h>

// An instrumented builtin needs the sanitizer's runtime in bash from the start.
static void preload_sanitizer(struct cell *cell)
{
	Dl_info runtime;

	if (!dladdr((void *)__asan_report_present, &runtime))
		return;
	vec_push(cell->arena, &cell->environment,
	         arena_printf(cell->arena, "LD_PRELOAD=%s", runtime.dli_fname));
	vec_push(cell->arena, &cell->environment,
	         arena_printf(cell->arena, "EXBUILD_PRELOAD=%s", runtime.dli_fname));
	vec_push(cell->arena, &cell->environment,
	         "ASAN_OPTIONS=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=1");
	vec_push(cell->arena, &cell->environment, "UBSAN_OPTIONS=halt_on_error=1");
}
#else
static void preload_sanitizer(struct cell *cell)
{
	(void)cell;
}
#endif

const char *cell_show(struct cell *cell, enum sandbox_mount_kind kind, const char *host,
                      const char *inside)
{
	if (cell->workspace->settings->no_sandbox)
		return host;
	vec_push(cell->arena, &cell->mounts, (struct sandbox_mount){kind, host, inside});
	return inside;
}

void cell_pass(struct cell *cell, int outside, int inside)
{
	vec_push(cell->arena, &cell->fds, (struct sandbox_fd){outside, inside});
}

const char *cell_tree_path(struct arena *arena, const struct workspace *workspace,
                           const struct tree *tree, const char *path)
{
	const char *root = tree ? tree->root : workspace->bundled_exlibs;

	if (!workspace->settings->no_sandbox)
		root = tree ? arena_printf(arena, "/exbuild/repos/%zu", tree->index)
		            : LIBRARY "/exlibs";
	return path_join(arena, root, streq(path, ".") ? "" : path);
}

const char *cell_translate(struct arena *arena, const struct workspace *workspace, const char *text)
{
	vec_each (tree, &workspace->trees)
		text = str_replace(
			arena, text,
			arena_printf(arena, "%s/", cell_tree_path(arena, workspace, *tree, "")),
			arena_printf(arena, "%s/", (*tree)->root));
	return str_replace(arena, text, cell_tree_path(arena, workspace, NULL, ""),
	                   workspace->bundled_exlibs);
}

static struct error *show_library(struct cell *cell)
{
	static const char *const linked_parts[] = {"phases", "exlibs"};
	const char *folder, *real;

	TRY(self_library(&folder));
	TRY(self_part(cell->arena, "phases", &real));
	if (cell->workspace->settings->no_sandbox || path_inside(real, folder)) {
		cell->library = cell_show(cell, SANDBOX_READ, folder, LIBRARY);
		return NULL;
	}

	// A build folder has links to the sources, so each part is shown by itself.
	static const char *const built_parts[] = {"builtin.so", "unpack.so", "exbuild-zpkg",
	                                          "exbuild-fetch"};

	cell->library = LIBRARY;
	for (size_t i = 0; i < ARRAY_SIZE(linked_parts); i++) {
		TRY(self_part(cell->arena, linked_parts[i], &real));
		cell_show(cell, SANDBOX_READ, real,
		          path_join(cell->arena, LIBRARY, linked_parts[i]));
	}
	for (size_t i = 0; i < ARRAY_SIZE(built_parts); i++)
		if (file_exists(real = path_join(cell->arena, folder, built_parts[i])))
			cell_show(cell, SANDBOX_READ, real,
			          path_join(cell->arena, LIBRARY, built_parts[i]));
	return NULL;
}

// Only the parts of the layout: the root may be a home folder, or hold .git with its credentials.
// A part that is a symlink would let the tree choose what else is shown.
static void show_tree(struct cell *cell, const struct tree *tree)
{
	static const char *const parts[] = {"packages", "exlibs", "licences", "metadata",
	                                    "profiles"};
	struct stat status;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const char *host = path_join(cell->arena, tree->root, parts[i]);

		if (lstat(host, &status) == 0 && S_ISDIR(status.st_mode))
			cell_show(cell, SANDBOX_READ, host,
			          cell_tree_path(cell->arena, cell->workspace, tree, parts[i]));
	}
}

static void set_environment(struct cell *cell)
{
	struct arena *arena = cell->arena;
	strv limits = {0}, *environment = &cell->environment;

	for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
		vec_push(arena, &limits, limit_assignment(arena, limit));
	// With HOME and SHELL given, bash does not load the name service.
	*environment = strv_words(arena, "LC_ALL=C TZ=UTC HOME=/nonexistent PATH=/nonexistent");
	vec_push(arena, environment, arena_printf(arena, "SHELL=%s", cell->bash));
	vec_push(arena, environment, arena_printf(arena, "EXBUILD_BASH=%s", cell->bash));
	vec_push(arena, environment, arena_printf(arena, "EXBUILD_LIB=%s", cell->library));
	vec_push(arena, environment,
	         arena_printf(arena, "EXBUILD_LIMITS=%s", strv_join(arena, &limits, " ")));
	vec_push(arena, environment,
	         arena_printf(arena, "EXBUILD_REQUIRE_DEPTH=%" PRIu64,
	                      limit_get(LIMIT_REQUIRE_DEPTH)));
	if (!cell->workspace->settings->no_sandbox)
		vec_push(arena, environment, "EXBUILD_CONFINED=yes");
	preload_sanitizer(cell);
}

struct error *cell_open(struct arena *arena, const struct workspace *workspace, struct cell *cell)
{
	*cell = (struct cell){
		.arena = arena,
		.workspace = workspace,
		.bash = process_find(arena, "bash", "/bin:/usr/bin:/usr/local/bin"),
	};
	if (!cell->bash)
		return error_advise(
			error_new("there is no bash in /bin, /usr/bin or /usr/local/bin"),
			"install bash 5.1 or later");
	vec_each (folder, &workspace->settings->expose) {
		if (!file_exists(*folder))
			return error_usage("--expose names %s, which does not exist", *folder);
		cell_show(cell, SANDBOX_READ, *folder, *folder);
	}
	TRY(show_library(cell));
	vec_each (tree, &workspace->trees)
		show_tree(cell, *tree);
	set_environment(cell);
	return NULL;
}

const char *cell_script(const struct cell *cell, const char *name)
{
	return arena_printf(cell->arena, "%s/phases/%s", cell->library, name);
}

struct error *cell_start(struct cell *cell, struct sandbox *sandbox, ...)
{
	CLEANUP(sandbox_failure_free) struct sandbox_failure failure = {0};
	strv command = {0};
	va_list arguments;

	vec_push(cell->arena, &command, cell->bash);
	va_start(arguments, sandbox);
	for (const char *argument; (argument = va_arg(arguments, const char *));)
		vec_push(cell->arena, &command, argument);
	va_end(arguments);

	const struct sandbox_policy policy = {
		.mounts = cell->mounts.v,
		.mount_count = cell->mounts.n,
		.fds = cell->fds.v,
		.fd_count = cell->fds.n,
		.argv = strv_argv(cell->arena, &command),
		.envp = strv_argv(cell->arena, &cell->environment),
		.network = cell->network,
		.read_only = cell->read_only,
		.terminal = cell->terminal,
		.unconfined = cell->workspace->settings->no_sandbox,
	};

	if (sandbox_start(&policy, sandbox, &failure))
		return NULL;
	return error_advise(error_new("cannot start the sandbox: %s", failure.cause), "%s",
	                    failure.remedy ? str_collapse(cell->arena, failure.remedy)
	                                   : "see exbuild --doctor");
}
