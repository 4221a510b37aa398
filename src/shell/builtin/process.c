// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/subcommands.h"

#include "sandbox/identity.h"
#include "util/file.h"
#include "util/str.h"

#include <errno.h>
#include <poll.h>
#include <sys/prctl.h>
#include <unistd.h>

struct error *do_become(struct arena *arena, const strv *arguments)
{
	(void)arena;
	errno = -(streq(arguments->v[0], "root") ? sandbox_become_root() : sandbox_become_user());
	if (errno)
		return error_errno("cannot become the sandbox's %s", arguments->v[0]);
	bash_notice_identity();
	return NULL;
}

struct error *do_shield(struct arena *arena, const strv *arguments)
{
	(void)arena;
	if (prctl(PR_SET_DUMPABLE, streq(arguments->v[0], "on") ? 0 : 1) < 0)
		return error_errno("cannot shield the worker");
	return NULL;
}

struct error *do_jobs_borrow(struct arena *arena, const strv *arguments)
{
	uint64_t fd, most, taken = 0;
	char token;

	if (!parse_number(arguments->v[1], &fd) || !parse_number(arguments->v[2], &most))
		return error_new("the jobserver is not named by numbers");

	struct pollfd ready = {.fd = (int)fd, .events = POLLIN};

	while (taken < most && poll(&ready, 1, 0) == 1 && read(ready.fd, &token, 1) == 1)
		taken++;
	bash_set(arguments->v[0], arena_printf(arena, "%u", (unsigned)taken));
	return NULL;
}

struct error *do_jobs_repay(struct arena *arena, const strv *arguments)
{
	uint64_t fd, count;

	if (!parse_number(arguments->v[0], &fd) || !parse_number(arguments->v[1], &count))
		return error_new("the jobserver is not named by numbers");
	return write_all((int)fd, memset(arena_alloc(arena, count, 1), '+', count), count,
	                 "to the jobserver");
}
