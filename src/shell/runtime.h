// SPDX-License-Identifier: GPL-2.0-or-later
// Bringing programs of this machine into a sandbox that lacks what they load. A root need have no
// bash and may have another C library, and no sandbox shows the prefix that exbuild is installed
// in.
//
// The loader and the libraries lie in a folder that nothing searches. Each program is started
// through the loader, with that folder on the command line, so other programs inherit nothing of
// it.
#pragma once

#include "shell/overlay.h"

// Whether exbuild itself has loaded a library from outside the system's folders.
bool runtime_is_private(void);
// Whether a program names folders for its libraries, which it may not find in a sandbox.
bool runtime_has_own_libraries(const char *program);
// Shows the libraries of exbuild itself, and those of these modules of bash.
MUST_CHECK struct error *runtime_show(struct arena *arena, sandbox_mounts *mounts,
                                      const strv *modules);
// Shows a program with its libraries, and a script at `inside` that starts it. *command gets the
// words that start it without that script.
MUST_CHECK struct error *runtime_show_program(struct arena *arena, sandbox_mounts *mounts,
                                              const char *program, const char *inside,
                                              strv *command);
