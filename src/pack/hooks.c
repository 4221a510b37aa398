// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/hooks.h"

#include "util/str.h"

bool hook_script(const struct package *package, const char *first, const char *second,
                 const char *prefix, struct buf *script)
{
	const char *phases[] = {first, second};
	size_t start = script->size;

	for (size_t i = 0; i < ARRAY_SIZE(phases); i++) {
		if (!phases[i] || !strv_has(&package->hook_phases, phases[i]))
			continue;

		// The program cannot hold its own hash, so no line of it ends the here-document.
		struct sha256 end = sha256_of(package->hooks, strlen(package->hooks));

		if (script->size == start)
			buf_printf(script,
			           "#!/bin/sh\nrun_phase() {\nbash /dev/fd/9 \"$@\" "
			           "9<<'%s'\n%s\n%s\n}\n",
			           end.hex, package->hooks, end.hex);
		buf_printf(script, "run_phase %s %s || exit\n", phases[i], prefix);
	}
	return script->size > start;
}
