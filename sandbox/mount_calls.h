// SPDX-License-Identifier: GPL-2.0-or-later
// The system calls that mount, in place of <sys/mount.h>: musl, and glibc before 2.36, lack most.
#pragma once

#include "libc.h"

#include <fcntl.h>
#include <linux/mount.h>
#include <stddef.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifndef AT_RECURSIVE
#define AT_RECURSIVE 0x8000
#endif

// The headers of Linux 5.12 brought these.
#ifndef MOUNT_ATTR_SIZE_VER0
#define MOUNT_ATTR_IDMAP 0x00100000
struct mount_attr {
	__u64 attr_set, attr_clr, propagation, userns_fd;
};
#endif

enum {
	MNT_DETACH = 2
};

static inline int mount(const char *source, const char *target, const char *type,
                        unsigned long flags, const void *data)
{
	return (int)syscall(SYS_mount, source, target, type, flags, data);
}

static inline int umount2(const char *target, int flags)
{
	return (int)syscall(SYS_umount2, target, flags);
}

static inline int open_tree(int folder, const char *path, unsigned flags)
{
	return (int)syscall(SYS_open_tree, folder, path, flags);
}

static inline int move_mount(int from_folder, const char *from, int to_folder, const char *to,
                             unsigned flags)
{
	return (int)syscall(SYS_move_mount, from_folder, from, to_folder, to, flags);
}

static inline int fsopen(const char *type, unsigned flags)
{
	return (int)syscall(SYS_fsopen, type, flags);
}

static inline int fsconfig(int context, unsigned command, const char *key, const void *value,
                           int number)
{
	return (int)syscall(SYS_fsconfig, context, command, key, value, number);
}

static inline int fsmount(int context, unsigned flags, unsigned attributes)
{
	return (int)syscall(SYS_fsmount, context, flags, attributes);
}

static inline int mount_setattr(int folder, const char *path, unsigned flags,
                                struct mount_attr *change, size_t size)
{
	return (int)syscall(SYS_mount_setattr, folder, path, flags, change, size);
}
