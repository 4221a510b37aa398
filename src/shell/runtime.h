// SPDX-License-Identifier: GPL-2.0-or-later
// What exbuild brings into a root, which need have no bash and may have another C library: this
// machine's bash, its loader, and the libraries of bash and of exbuild's own parts.
//
// They lie in a folder that nothing searches. Each program is started through the loader, with that
// folder on the command line, so the root's programs inherit nothing of it.
#pragma once

#include "shell/shell.h"

// Shows the libraries of exbuild itself, and those of these modules of bash.
MUST_CHECK struct error *runtime_show(struct shell *shell, const strv *modules);
// Shows a program of this machine with its libraries, and a script at `inside` that starts it.
// *command gets the words that start it without that script.
MUST_CHECK struct error *runtime_show_program(struct shell *shell, const char *program,
                                              const char *inside, strv *command);
