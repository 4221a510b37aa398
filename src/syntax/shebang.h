// SPDX-License-Identifier: GPL-2.0-or-later
// The first line of a script, which names its interpreter.
#pragma once

#include "util/arena.h"

struct shebang {
	const char *interpreter;
	const char *argument; // or ""
};

// Reads the line as the kernel does. Returns its length without the newline, or 0 if the text does
// not start with "#!".
size_t shebang_parse(struct arena *arena, const char *text, struct shebang *shebang);
// The line, without a newline, for an interpreter at a flat path of the prefix.
NEVER_NULL const char *shebang_line(struct arena *arena, const char *prefix,
                                    const struct shebang *shebang);
// The program that the line comes down to, past any env(1): for "#!/usr/bin/env -S perl -w" that is
// "perl", with the argument "-w".
struct shebang shebang_command(struct arena *arena, const struct shebang *shebang);
