// SPDX-License-Identifier: GPL-2.0-or-later
// Plans the sandbox's file system as a list of operations, which mounts.c then applies.
#pragma once

#include "sandbox.h"

enum operation_kind {
	OPERATION_READ,
	OPERATION_WRITE,
	OPERATION_DEVICE,
	OPERATION_FOLDER,
	OPERATION_LINK,
	OPERATION_FILE,
	OPERATION_UNDERLAY,
	OPERATION_OVERLAY,
	OPERATION_TMPFS,
	OPERATION_PROC,
	OPERATION_DEVPTS,
};

struct operation {
	enum operation_kind kind;
	const char *root; // in which the source lies, or NULL for the host
	char *source;
	char *target;
	bool from_policy;
	int tree; // the detached mount to put at the target once it is opened, else -1
};

struct layout {
	const char *root;
	struct operation *operations;
	size_t count;
};

void sandbox_layout_plan(struct layout *layout, const struct sandbox_policy *policy);
void sandbox_layout_free(struct layout *layout);

// The MOUNT_ATTR flags of an operation that shows a host path, else 0.
unsigned operation_attributes(const struct operation *operation);
