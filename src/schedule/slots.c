// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/slots.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

static size_t unused(const struct loan *loan)
{
	int waiting = 0;

	// A build may write more into its pipe than it took, but gains only for itself.
	if (!loan->lent || ioctl(loan->fd, FIONREAD, &waiting) < 0)
		return 0;
	return (size_t)waiting < loan->lent ? (size_t)waiting : loan->lent;
}

// Leaves at most `keep` unused slots in the pipe.
static void take_back(struct slots *slots, struct loan *loan, size_t keep)
{
	char token;

	for (size_t have = unused(loan); have > keep && read(loan->fd, &token, 1) == 1; have--) {
		loan->lent--;
		slots->free++;
	}
}

static void top_up(struct slots *slots, struct loan *loan, size_t share)
{
	for (size_t have = unused(loan); have < share && slots->free; have++) {
		if (write(loan->fd, "+", 1) != 1)
			return;
		loan->lent++;
		slots->free--;
	}
}

bool slots_available(struct slots *slots)
{
	for (size_t i = 0; i < slots->loans.n && !slots->free; i++)
		take_back(slots, slots->loans.v[i], 0);
	return slots->free > 0;
}

struct error *slots_take(struct arena *arena, struct slots *slots, struct loan *loan,
                         int jobserver[2])
{
	if (pipe2(jobserver, O_CLOEXEC) < 0)
		return error_errno("cannot make a pipe");

	// Opened anew, this end stays non-blocking whatever the build does to its own.
	autofree char *path = xasprintf("/proc/self/fd/%d", jobserver[0]);

	*loan = (struct loan){.fd = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC)};
	if (loan->fd < 0)
		return error_errno("cannot open %s", path);
	slots->free--;
	vec_push(arena, &slots->loans, loan);
	return NULL;
}

void slots_release(struct slots *slots, struct loan *loan)
{
	for (size_t i = 0; i < slots->loans.n; i++) {
		if (slots->loans.v[i] != loan)
			continue;
		slots->loans.v[i] = slots->loans.v[--slots->loans.n];
		slots->free += loan->lent + 1;
		close_fd(&loan->fd);
		return;
	}
}

// What does not divide evenly goes round, so that it soon reaches the make that wants it.
static size_t share_of(const struct slots *slots, size_t spare, size_t index)
{
	size_t count = slots->loans.n;

	return spare / count + ((index + slots->turn) % count < spare % count);
}

bool slots_spread(struct slots *slots)
{
	size_t spare = slots->free, lent = 0;

	vec_each (loan, &slots->loans)
		spare += unused(*loan);
	slots->turn++;
	for (size_t i = 0; i < slots->loans.n; i++)
		take_back(slots, slots->loans.v[i], share_of(slots, spare, i));
	for (size_t i = 0; i < slots->loans.n; i++) {
		top_up(slots, slots->loans.v[i], share_of(slots, spare, i));
		lent += slots->loans.v[i]->lent;
	}
	return lent > 0;
}
