// SPDX-License-Identifier: GPL-2.0-or-later
// Where the running exbuild and its parts are.
#pragma once

#include "util/error.h"
#include "util/hash.h"

// The absolute path of the running executable.
NEVER_NULL const char *self_executable(void);
// The folder that holds phases/, exlibs/, data/, the bash modules and the helper programs: libexec/
// beside the executable in a build folder, or ../libexec/exbuild once installed.
MUST_CHECK struct error *self_library(const char **folder);
// The real path of one of those parts, such as "exlibs" or "exbuild-fetch".
MUST_CHECK struct error *self_part(struct arena *arena, const char *name, const char **path);
// A package of exbuild may bring the programs that it needs, as links in bin/ of that folder.
// The path of one of them, or NULL.
const char *self_program(struct arena *arena, const char *name);
// That, or else the caller's program of this name, or NULL.
const char *self_or_callers_program(struct arena *arena, const char *name);
// The other way round, for a program with settings of this machine, as git has.
const char *callers_or_self_program(struct arena *arena, const char *name);

// One hash for exbuild's version and all its bash, on which every cached result depends.
// The files are read once in a process. The first call must come before any thread is started.
MUST_CHECK struct error *self_phases_digest(struct sha256 *digest);
