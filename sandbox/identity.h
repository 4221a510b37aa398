// SPDX-License-Identifier: GPL-2.0-or-later
// Changes the uid of a confined process in place, by entering one more user namespace.
//
// The host's view of the process never changes, so its files stay its own. The process must have
// one thread. The kernel allows about 30 changes; asking for the present identity is not one.
// Both functions return 0 or a negated errno.
#pragma once

// Becomes uid 0. From then on chown to any owner succeeds, and changes nothing.
int sandbox_become_root(void);

// Becomes SANDBOX_UID with no capabilities, so that file modes bind.
int sandbox_become_user(void);
