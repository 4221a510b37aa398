// SPDX-License-Identifier: GPL-2.0-or-later
// What exbuild and the bash in its sandbox agree on.
//
// The variables go in on VARIABLES_FD: its size as a uint64_t, then records that each set a
// variable, of the kinds "set", "export", "array" and "table". Records come back on CHANNEL_FD.
// They are a recipe's words, and so untrusted.
#pragma once

enum {
	VARIABLES_FD = 3,
	// High, because recipes and configure scripts take the low numbers for themselves.
	CHANNEL_FD = 200,
	JOBSERVER_READ_FD,
	JOBSERVER_WRITE_FD,
};

// What exbuild brings into a sandbox: see runtime.h.
#define RUNTIME "/exbuild/runtime"
#define RUNTIME_LOCALES RUNTIME "/locale"
