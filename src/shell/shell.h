// SPDX-License-Identifier: GPL-2.0-or-later
// One sandbox with bash in it: what it shows, which variables it gets, and how it starts.
#pragma once

#include "repo/links.h"
#include "repo/workspace.h"
#include "sandbox/sandbox.h"
#include "shell/overlay.h"
#include "util/buf.h"

// Paths inside are the same on every machine. Under --no-sandbox they are the host's own, so
// always use what the functions below return.
struct shell {
	struct arena *arena;
	const struct workspace *workspace;
	const char *library, *bash; // as seen inside
	strv start_bash;            // the words that start bash with no script in between
	sandbox_mounts mounts;
	VEC(struct sandbox_fd) fds;
	strv environment;
	strv shown;                // the paths inside of what it has of the trees
	const char *emulator_rule; // as in the sandbox's policy
	bool has_runtime;          // whether bash is brought in, as runtime.h says
	bool network, read_only, terminal, observed;
};

// Shows exbuild's own parts, the trees, and the folders of --expose.
MUST_CHECK struct error *shell_open(struct arena *arena, const struct workspace *workspace,
                                    struct shell *shell);
// Shows exbuild-zpkg and exbuild-fetch with a runtime too. They need many libraries.
MUST_CHECK struct error *shell_offer_tools(struct shell *shell);
// Shows those of these programs that the system lacks and that came with exbuild, and adds their
// folder to *path.
MUST_CHECK struct error *shell_lend(struct shell *shell, const char *names, strv *path);
// Shows a host file or folder, and returns its path inside.
const char *shell_mount(struct shell *shell, enum sandbox_mount_kind kind, const char *host,
                        const char *inside);
// Makes those links of a tree work that lead out of the folders of its layout.
void shell_show_route(struct shell *shell, const struct tree *tree, struct route *route);
void shell_pass_fd(struct shell *shell, int outside, int inside);
// The path inside of a script in phases/.
NEVER_NULL const char *shell_script(const struct shell *shell, const char *name);
// Starts bash with these arguments, up to the NULL.
MUST_CHECK __attribute__((sentinel)) struct error *shell_start(struct shell *shell,
                                                               struct sandbox *sandbox, ...);

// The path inside of a path in a tree; or with a NULL tree, among the bundled exlibs.
NEVER_NULL const char *shell_tree_path(struct arena *arena, const struct workspace *workspace,
                                       const struct tree *tree, const char *path);
// The text with the host's names for the trees and the bundled exlibs.
NEVER_NULL const char *shell_translate(struct arena *arena, const struct workspace *workspace,
                                       const char *text);
