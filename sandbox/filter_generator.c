// SPDX-License-Identifier: GPL-2.0-or-later
// Compiles the system-call filter with libseccomp at build time, so that no run pays for it.
//
//     filter_generator program    prints filter_program.h
//     filter_generator arch       prints filter_arch.h
#include "kernel.h"

#include <err.h>
#include <linux/sched.h>
#include <seccomp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

// Calls that change the sandbox, reach beyond it, or open much of the kernel to no build's gain.
static const char forbidden[] =
	"mount umount umount2 pivot_root chroot setns swapon swapoff quotactl acct "
	"add_key request_key keyctl bpf perf_event_open userfaultfd syslog open_by_handle_at "
	"init_module finit_module delete_module kexec_load kexec_file_load reboot iopl ioperm "
	"modify_ldt uselib vhangup fanotify_init";

// ENOSYS makes callers fall back. A filter cannot read the flags of clone3, nor see what an
// io_uring does.
static const char absent[] = "clone3 io_uring_setup io_uring_enter io_uring_register open_tree "
			     "move_mount fsopen fsconfig fsmount fspick";

// Calls that libseccomp 2.5.0 has no name for. Their numbers are the same in the 32-bit and 64-bit
// forms of a machine, so one test ahead of libseccomp's program serves both.
static const struct {
	unsigned number, error;
} recent[] = {
	{SYS_open_tree + 14, ENOSYS}, // mount_setattr
	{SYS_open_tree + 15, EPERM},  // quotactl_fd
	{SYS_open_tree + 39, ENOSYS}, // open_tree_attr
};

// A new user namespace is how a process changes identity, so that one stays.
static const unsigned namespaces[] = {CLONE_NEWNS,  CLONE_NEWPID, CLONE_NEWNET,
                                      CLONE_NEWIPC, CLONE_NEWUTS, CLONE_NEWCGROUP};

static void check(int result, const char *what)
{
	if (result < 0) {
		errx(1, "%s: %s", what, strerror(-result));
	}
}

static void deny_calls(scmp_filter_ctx filter, const char *names, unsigned error)
{
	for (const char *next = names; *next; next += strspn(next, " ")) {
		size_t length = strcspn(next, " ");
		char *name = strndup(next, length);
		int number = name ? seccomp_syscall_resolve_name(name) : __NR_SCMP_ERROR;
		if (number == __NR_SCMP_ERROR) {
			errx(1, "libseccomp does not know %.*s", (int)length, next);
		}
		check(seccomp_rule_add(filter, SCMP_ACT_ERRNO(error), number, 0), name);
		free(name);
		next += length;
	}
}

static void deny_if(scmp_filter_ctx filter, int call, unsigned error, struct scmp_arg_cmp condition)
{
	check(seccomp_rule_add_array(filter, SCMP_ACT_ERRNO(error), call, 1, &condition), "a rule");
}

static void deny_namespaces(scmp_filter_ctx filter)
{
	uint32_t arch = seccomp_arch_native();
	unsigned clone_flags = arch == SCMP_ARCH_S390 || arch == SCMP_ARCH_S390X ? 1 : 0;
	for (size_t i = 0; i < COUNT_OF(namespaces); i++) {
		unsigned flag = namespaces[i];
		deny_if(filter, SCMP_SYS(unshare), EPERM, SCMP_A0(SCMP_CMP_MASKED_EQ, flag, flag));
		deny_if(filter, SCMP_SYS(clone), EPERM,
		        SCMP_CMP(clone_flags, SCMP_CMP_MASKED_EQ, flag, flag));
	}
	deny_if(filter, SCMP_SYS(unshare), EPERM,
	        SCMP_A0(SCMP_CMP_MASKED_EQ, CLONE_NEWTIME, CLONE_NEWTIME));
}

// These type into the caller's terminal. The kernel ignores the request's upper half.
static void deny_terminal_input(scmp_filter_ctx filter)
{
	deny_if(filter, SCMP_SYS(ioctl), EPERM, SCMP_A1(SCMP_CMP_MASKED_EQ, UINT32_MAX, TIOCSTI));
	deny_if(filter, SCMP_SYS(ioctl), EPERM, SCMP_A1(SCMP_CMP_MASKED_EQ, UINT32_MAX, TIOCLINUX));
}

// Some families, such as vsock, ignore network namespaces.
static void deny_socket_families(scmp_filter_ctx filter)
{
	for (unsigned family = 0; family < AF_NETLINK; family++) {
		if (family != AF_UNIX && family != AF_INET && family != AF_INET6) {
			deny_if(filter, SCMP_SYS(socket), EAFNOSUPPORT,
			        SCMP_A0(SCMP_CMP_EQ, family));
		}
	}
	deny_if(filter, SCMP_SYS(socket), EAFNOSUPPORT, SCMP_A0(SCMP_CMP_GT, AF_NETLINK));
}

static scmp_filter_ctx compile(void)
{
	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
	if (!filter) {
		errx(1, "cannot start libseccomp");
	}
	check(seccomp_attr_set(filter, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ERRNO(ENOSYS)),
	      "attribute");
	// Multilib builds run their 32-bit test programs.
	if (seccomp_arch_native() == SCMP_ARCH_X86_64) {
		check(seccomp_arch_add(filter, SCMP_ARCH_X86), "x86");
	} else if (seccomp_arch_native() == SCMP_ARCH_AARCH64) {
		check(seccomp_arch_add(filter, SCMP_ARCH_ARM), "arm");
	}
	deny_calls(filter, forbidden, EPERM);
	deny_calls(filter, absent, ENOSYS);
	deny_namespaces(filter);
	deny_terminal_input(filter);
	deny_socket_families(filter);
	return filter;
}

static void print_step(struct sock_filter step)
{
	printf("    {%#x, %u, %u, %#x},\n", step.code, step.jt, step.jf, step.k);
}

static void print_recent_denials(void)
{
	print_step((struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
	                                        offsetof(struct seccomp_data, nr)));
	for (size_t i = 0; i < COUNT_OF(recent); i++) {
		print_step((struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, recent[i].number,
		                                        0, 1));
		print_step((struct sock_filter)BPF_STMT(BPF_RET | BPF_K,
		                                        SECCOMP_RET_ERRNO | recent[i].error));
	}
}

static void print_program(void)
{
	scmp_filter_ctx filter = compile();
	FILE *binary = tmpfile();
	if (!binary) {
		err(1, "cannot create a temporary file");
	}
	check(seccomp_export_bpf(filter, fileno(binary)), "exporting the filter");
	seccomp_release(filter);
	if (fseek(binary, 0, SEEK_SET) != 0) {
		err(1, "cannot read the filter back");
	}
	puts("#include <linux/filter.h>\nstatic const struct sock_filter filter_program[] = {");
	print_recent_denials();
	for (struct sock_filter step; fread(&step, sizeof step, 1, binary) == 1;) {
		print_step(step);
	}
	puts("};");
	(void)fclose(binary);
}

int main(int argc, char **argv)
{
	if (argc == 2 && strcmp(argv[1], "program") == 0) {
		print_program();
	} else if (argc == 2 && strcmp(argv[1], "arch") == 0) {
		printf("#define FILTER_ARCH %#xU\n", seccomp_arch_native());
	} else {
		errx(2, "usage: filter_generator program|arch");
	}
	return fflush(stdout) == 0 ? 0 : 1;
}
