// SPDX-License-Identifier: GPL-2.0-or-later
// exbuild.lock: the packages that the channels gave. docs/guides/channels.md describes the file.
#pragma once

#include "recipe/locked.h"
#include "util/buf.h"
#include "util/error.h"
#include "util/map.h"

#define LOCK_NAME "exbuild.lock"

// Packages that can be installed together, and the specs that they answer. A tree has one for each
// platform, and more only if its recipes want what cannot go together.
struct solution {
	const char *heading; // the platform, the glibc and the channels
	strv wants;
	strv lacks;          // names that no channel has
	struct map packages; // by name
};

struct lock {
	VEC(struct solution *) solutions;
};

// A missing file gives an empty lock.
MUST_CHECK struct error *lock_read(struct arena *arena, const char *folder, struct lock *lock);
void lock_print(const struct lock *lock, struct buf *text);
// Takes "CHANNEL/SUBDIR/FILE" and a hash. False if they are not that.
bool locked_parse(struct arena *arena, const char *path, const char *hash, struct locked *package);
// The name in a conda spec.
NEVER_NULL const char *want_name(struct arena *arena, const char *want);
bool want_is_valid(const char *want);
