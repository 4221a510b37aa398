// SPDX-License-Identifier: GPL-2.0-or-later
// The macros that exbuild uses and that musl, or glibc 2.28, lacks.
#pragma once

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef ACCESSPERMS
#define ACCESSPERMS 0777
#define ALLPERMS 07777
#endif

#ifndef RENAME_EXCHANGE
#define RENAME_EXCHANGE (1 << 1)
#endif

// System calls since open_tree have one order on every machine.
#ifndef SYS_pidfd_open
#define SYS_pidfd_open (SYS_open_tree + 6)
#endif
#ifndef SYS_close_range
#define SYS_close_range (SYS_open_tree + 8)
#endif
#ifndef SYS_openat2
#define SYS_openat2 (SYS_open_tree + 9)
#endif
#ifndef SYS_mount_setattr
#define SYS_mount_setattr (SYS_open_tree + 14)
#endif

#ifndef W_EXITCODE
#define W_EXITCODE(status, signal) ((status) << 8 | (signal))
#endif

#ifndef TEMP_FAILURE_RETRY
#define TEMP_FAILURE_RETRY(call)                                          \
	({                                                                \
		long retried_;                                            \
		while ((retried_ = (long)(call)) == -1 && errno == EINTR) \
			continue;                                         \
		retried_;                                                 \
	})
#endif
