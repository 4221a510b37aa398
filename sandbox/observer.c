// SPDX-License-Identifier: GPL-2.0-or-later
// Shows the caller each path that the command looks at, through seccomp's notifications.
#include "filter_arch.h"
#include "kernel.h"
#include "launch.h"

#include <fcntl.h>
#include <limits.h>
#include <linux/seccomp.h>
#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>

// The kernel's headers in a sysroot for glibc 2.28 lack these.
#ifndef SECCOMP_RET_USER_NOTIF
#define SECCOMP_RET_USER_NOTIF 0x7fc00000U
#define SECCOMP_FILTER_FLAG_NEW_LISTENER (1UL << 3)
#define SECCOMP_USER_NOTIF_FLAG_CONTINUE (1UL << 0)
#define SECCOMP_IOCTL_NOTIF_RECV _IOWR('!', 0, struct seccomp_notif)
#define SECCOMP_IOCTL_NOTIF_SEND _IOWR('!', 1, struct seccomp_notif_resp)
struct seccomp_notif {
	__u64 id;
	__u32 pid, flags;
	struct seccomp_data data;
};
struct seccomp_notif_resp {
	__u64 id;
	__s64 val;
	__s32 error;
	__u32 flags;
};
#endif

enum {
	// As a fourth argument, it lets the first execve() pass, for which the caller is still
	// waiting.
	FIRST_EXEC = 0x5eed1e55,
};

static const struct call {
	long number;
	enum sandbox_access access;
	bool at; // a folder's descriptor comes before the path
} calls[] = {
	{SYS_openat, SANDBOX_LOOK, true},      {SYS_openat2, SANDBOX_LOOK, true},
	{SYS_statx, SANDBOX_LOOK, true},       {SYS_faccessat, SANDBOX_LOOK, true},
	{SYS_openat2 + 2, SANDBOX_LOOK, true}, // faccessat2
	{SYS_readlinkat, SANDBOX_LOOK, true},  {SYS_chdir, SANDBOX_LOOK, false},
	{SYS_execve, SANDBOX_EXECUTE, false},  {SYS_execveat, SANDBOX_EXECUTE, true},
	{SYS_clone, SANDBOX_NEW_TASK, false},
#ifdef SYS_newfstatat
	{SYS_newfstatat, SANDBOX_LOOK, true},
#endif
#ifdef SYS_open
	{SYS_open, SANDBOX_LOOK, false},       {SYS_stat, SANDBOX_LOOK, false},
	{SYS_lstat, SANDBOX_LOOK, false},      {SYS_access, SANDBOX_LOOK, false},
	{SYS_readlink, SANDBOX_LOOK, false},   {SYS_fork, SANDBOX_NEW_TASK, false},
	{SYS_vfork, SANDBOX_NEW_TASK, false},
#endif
};

static int load_filter(void)
{
	enum {
		HEAD = 8,
		LENGTH = HEAD + COUNT_OF(calls) + 2
	};
	struct sock_filter program[LENGTH] = {
		FILTER_LOAD(offsetof(struct seccomp_data, arch)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, FILTER_ARCH, 0, 4),
		FILTER_LOAD(offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_execve, 0, 4),
		FILTER_LOAD(FILTER_ARGUMENT(3)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, FIRST_EXEC, 0, 1),
		FILTER_RETURN(SECCOMP_RET_ALLOW),
		FILTER_RETURN(SECCOMP_RET_USER_NOTIF),
		[LENGTH - 2] = FILTER_RETURN(SECCOMP_RET_ALLOW),
		FILTER_RETURN(SECCOMP_RET_USER_NOTIF),
	};
	for (unsigned i = 0; i < COUNT_OF(calls); i++) {
		program[HEAD + i] = (struct sock_filter)BPF_JUMP(
			BPF_JMP | BPF_JEQ | BPF_K, calls[i].number, COUNT_OF(calls) - i, 0);
	}
	return kernel_load_filter(program, LENGTH, SECCOMP_FILTER_FLAG_NEW_LISTENER);
}

static bool hand_over(int channel, int observer)
{
	struct report report = {STEP_OBSERVED, 0, -1};
	alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof observer)] = {0};
	struct msghdr message = {
		.msg_iov = &(struct iovec){&report, sizeof report},
		.msg_iovlen = 1,
		.msg_control = control,
		.msg_controllen = sizeof control,
	};
	struct cmsghdr *header = (struct cmsghdr *)control;
	header->cmsg_len = CMSG_LEN(sizeof observer);
	header->cmsg_level = SOL_SOCKET;
	header->cmsg_type = SCM_RIGHTS;
	memcpy(CMSG_DATA(header), &observer, sizeof observer);
	return sendmsg(channel, &message, MSG_NOSIGNAL) >= 0;
}

void observer_execute(const struct launch *launch)
{
	// Only this limit also keeps a crash from the host's collector of core files.
	setrlimit(RLIMIT_CORE, &(struct rlimit){1, 1});
	int observer = load_filter();
	if (observer < 0 || !hand_over(launch->channel, observer)) {
		launch_fail(launch, STEP_OBSERVER, NULL);
	}
	syscall(SYS_execve, launch->policy->argv[0], launch->policy->argv, environ, FIRST_EXEC);
	launch_fail(launch, STEP_EXECUTE, NULL);
}

// False for a path that is empty, as in fstat(), or cannot be read.
static bool read_path(const struct seccomp_notif *call, bool at, char path[2 * PATH_MAX])
{
	char name[PATH_MAX] = "";
	char link[64];
	// A read is cut short only between two pieces, and the next page may not exist.
	uintptr_t address = call->data.args[at];
	size_t first = PATH_MAX - address % PATH_MAX;
	// NOLINTBEGIN(performance-no-int-to-ptr): these are the other process's addresses.
	struct iovec pieces[] = {{(void *)address, first}, {(void *)(address + first), PATH_MAX}};
	// NOLINTEND(performance-no-int-to-ptr)
	if (process_vm_readv((pid_t)call->pid, &(struct iovec){name, sizeof name - 1}, 1, pieces, 2,
	                     0) <= 0 ||
	    !*name) {
		return false;
	}
	ssize_t length = 0;
	if (*name != '/') {
		int folder = at ? (int)call->data.args[0] : AT_FDCWD;
		if (folder == AT_FDCWD) {
			(void)snprintf(link, sizeof link, "/proc/%u/cwd", call->pid);
		} else {
			(void)snprintf(link, sizeof link, "/proc/%u/fd/%d", call->pid, folder);
		}
		if ((length = readlink(link, path, PATH_MAX - 1)) <= 0) {
			return false;
		}
		path[length++] = '/';
	}
	memcpy(path + length, name, strlen(name) + 1);
	return *path == '/';
}

void sandbox_observe(const struct sandbox *sandbox, sandbox_judge *judge, void *context)
{
	struct seccomp_notif call = {0};
	char path[2 * PATH_MAX];
	int error = 0;
	// It fails if the call was interrupted meanwhile.
	if (ioctl(sandbox->observer, SECCOMP_IOCTL_NOTIF_RECV, &call) < 0) {
		return;
	}
	for (const struct call *known = calls; known < calls + COUNT_OF(calls); known++) {
		if (known->number != call.data.nr) {
			continue;
		}
		if (known->access == SANDBOX_NEW_TASK) {
			error = judge(context, known->access, NULL);
		} else if (read_path(&call, known->at, path)) {
			error = judge(context, known->access, path);
		}
	}
	struct seccomp_notif_resp answer = {
		.id = call.id,
		.error = -error,
		.flags = error ? 0 : SECCOMP_USER_NOTIF_FLAG_CONTINUE,
	};
	ioctl(sandbox->observer, SECCOMP_IOCTL_NOTIF_SEND, &answer);
}
