// SPDX-License-Identifier: GPL-2.0-or-later
#include "identity.h"

#include "filter_arch.h"
#include "kernel.h"
#include "sandbox.h"

#include <stdint.h>

// The low half of a system call's argument, as a filter addresses it.
#define ARGUMENT(n) \
	(offsetof(struct seccomp_data, args[n]) + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 4 : 0))

#define LOAD(offset) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offset)
#define RETURN(action) BPF_STMT(BPF_RET | BPF_K, action)

// Adding one turns the two ids that the kernel accepts, -1 and 0, into 0 and 1. libseccomp cannot
// say this, since it compares an argument only once in a rule.
#define SUCCEED_IF_UNMAPPED(n)                                     \
	LOAD(ARGUMENT(n)), BPF_STMT(BPF_ALU | BPF_ADD | BPF_K, 1), \
		BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, 1, 0, 1), RETURN(SECCOMP_RET_ERRNO | 0)

#define CHOWN_CALL(number, owner)                                                      \
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 9), SUCCEED_IF_UNMAPPED(owner), \
		SUCCEED_IF_UNMAPPED((owner) + 1), RETURN(SECCOMP_RET_ALLOW)

static const struct sock_filter chown_filter[] = {
	LOAD(offsetof(struct seccomp_data, arch)),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, FILTER_ARCH, 1, 0),
	RETURN(SECCOMP_RET_ALLOW),
	LOAD(offsetof(struct seccomp_data, nr)),
	CHOWN_CALL(SYS_fchownat, 2),
#if defined(SYS_chown32)
	CHOWN_CALL(SYS_fchown32, 1),
	CHOWN_CALL(SYS_chown32, 1),
	CHOWN_CALL(SYS_lchown32, 1),
#elif defined(SYS_chown)
	CHOWN_CALL(SYS_fchown, 1),
	CHOWN_CALL(SYS_chown, 1),
	CHOWN_CALL(SYS_lchown, 1),
#else
	CHOWN_CALL(SYS_fchown, 1),
#endif
	RETURN(SECCOMP_RET_ALLOW),
};

int sandbox_become_root(void)
{
	// A filter cannot be unloaded, so one is enough for all later changes.
	static bool filtered;

	if (geteuid() == 0) {
		return 0;
	}
	int result = kernel_enter_user_namespace(0, 0) ? 0 : -errno;
	if (result == 0 && !filtered) {
		filtered = kernel_load_filter(chown_filter, COUNT_OF(chown_filter));
		result = filtered ? 0 : -errno;
	}
	return result;
}

int sandbox_become_user(void)
{
	if (geteuid() != 0) {
		return 0;
	}
	int result = kernel_enter_user_namespace(SANDBOX_UID, 0) ? 0 : -errno;
	if (result == 0 && !kernel_drop_capabilities()) {
		result = -errno;
	}
	return result;
}
