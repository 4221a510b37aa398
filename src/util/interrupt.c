// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/interrupt.h"

#include <stddef.h>

sigset_t interrupts_block(sigset_t *callers_mask)
{
	struct sigaction hangup;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	// Not under nohup.
	if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
		sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, callers_mask);
	return signals;
}
