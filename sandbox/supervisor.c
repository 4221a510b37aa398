// SPDX-License-Identifier: GPL-2.0-or-later
// Starts the command, reaps orphans, and ends everything when the command or the caller ends.
#include "kernel.h"
#include "launch.h"

#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdalign.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>

static void send_report(const struct launch *launch, struct report report)
{
	send(launch->channel, &report, sizeof report, MSG_NOSIGNAL);
}

void launch_fail(const struct launch *launch, enum step step, const struct operation *operation)
{
	int index = operation ? (int)(operation - launch->layout.operations) : -1;
	send_report(launch, (struct report){step, errno, index});
	_exit(1);
}

// Waits until the caller has written the id maps. The channel alone would not show the caller's
// death, since this process and its siblings hold copies of the other end.
static void await_caller(const struct launch *launch)
{
	struct pollfd events[] = {{launch->caller, POLLIN, 0}, {launch->channel, POLLIN, 0}};
	char go = 0;
	if (poll(events, COUNT_OF(events), -1) < 0 || events[0].revents ||
	    read(launch->channel, &go, 1) != 1) {
		_exit(1);
	}
}

static void close_all_but(unsigned one, unsigned other)
{
	unsigned low = one < other ? one : other;
	unsigned high = one < other ? other : one;
	if (low > 0) {
		kernel_close_descriptors(0, low - 1, false);
	}
	kernel_close_descriptors(low + 1, high - 1, false);
	kernel_close_descriptors(high + 1, UINT_MAX, false);
}

// Returns the command's wait status, or that of a killed process if it is to be ended first.
static int watch(const struct launch *launch, pid_t command)
{
	sigset_t wanted;
	sigemptyset(&wanted);
	sigaddset(&wanted, SIGCHLD);
	if (launch->policy->unconfined) {
		sigaddset(&wanted, SIGTERM);
	}
	int signals = signalfd(-1, &wanted, SFD_CLOEXEC);
	struct pollfd events[] = {{launch->caller, POLLIN, 0}, {signals, POLLIN, 0}};
	struct signalfd_siginfo received;
	while (signals >= 0 && poll(events, COUNT_OF(events), -1) > 0 && !events[0].revents &&
	       read(signals, &received, sizeof received) > 0 && received.ssi_signo == SIGCHLD) {
		int status = 0;
		for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG | __WALL)) > 0;) {
			if (ended == command) {
				return status;
			}
		}
	}
	kill(-command, SIGKILL);
	return W_EXITCODE(0, SIGKILL);
}

static bool kill_children(void)
{
	CLOSED int list = open("/proc/thread-self/children", O_RDONLY | O_CLOEXEC);
	bool killed = false;
	pid_t child = 0;
	for (char digit = 0; list >= 0 && read(list, &digit, 1) == 1;) {
		if (digit != ' ') {
			child = child * 10 + (digit - '0');
		} else if (child > 0) {
			killed |= kill(child, SIGKILL) == 0;
			child = 0;
		}
	}
	return killed;
}

// Without a pid namespace, each killed generation hands its children to this subreaper.
static void end_descendants(void)
{
	while (kill_children()) {
		waitpid(-1, NULL, __WALL);
		while (waitpid(-1, NULL, WNOHANG | __WALL) > 0) {
		}
	}
}

void supervisor_run(struct launch *launch)
{
	const struct sandbox_policy *policy = launch->policy;

	await_caller(launch);
	sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
	if (!policy->terminal) {
		setsid();
	}
	if (policy->unconfined) {
		prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0);
	} else {
		confine_supervisor(launch);
	}

	// Sharing memory saves copying page tables, but forbids the probe's new user namespaces.
	alignas(max_align_t) char stack[CHILD_STACK_SIZE];
	int flags = CLONE_VFORK | SIGCHLD | (launch->probing ? 0 : CLONE_VM);
	pid_t command = clone(launch_command, stack + sizeof stack, flags, launch);
	if (command < 0) {
		launch_fail(launch, STEP_PROCESS, NULL);
	}
	close_all_but((unsigned)launch->channel, (unsigned)launch->caller);
	send_report(launch, (struct report){STEP_RUNNING, 0, -1});

	int status = watch(launch, command);
	if (policy->unconfined) {
		end_descendants();
	}
	send_report(launch, (struct report){STEP_FINISHED, status, -1});
	// When pid 1 exits, the kernel kills the rest of its namespace.
	_exit(0);
}
