// SPDX-License-Identifier: GPL-2.0-or-later
// The output folder as a whole: what a run asks of it, where things lie in it, and its lock.
#pragma once

#include "util/error.h"
#include "util/str.h"
#include "util/vec.h"

struct store {
	const char *folder;
	strv formats;
	const char *compression; // "fast", "best" or NULL
	bool ghost;
	bool release;        // it is to be a published channel; see store_is_released()
	const char *publish; // the URL or folder of the store that this one is sent to, or NULL
	bool strict;         // even a mild finding keeps a package out
};

// Whether the folder is a published channel: now, or by an earlier --release.
bool store_is_released(const struct store *store);

static inline bool store_packs_tightly(const struct store *store)
{
	return store->compression && streq(store->compression, "best");
}

// For messages: where the packages end up.
static inline const char *store_name(const struct store *store)
{
	return store->publish ? store->publish : store->folder;
}

// `folder` is empty, or ends in a slash.
NEVER_NULL const char *store_private_path(struct arena *arena, const struct store *store,
                                          const char *folder, const char *name);
// A build's log, relative to the output folder.
NEVER_NULL const char *store_log_name(struct arena *arena, const char *build);

// A run is between these two. The last one to leave removes what killed runs left half written.
MUST_CHECK struct error *store_enter(const struct store *store, int *fd);
// `tidy` says that this run has left nothing of that kind itself.
void store_leave(const struct store *store, bool tidy, int *fd);
// Waits until no run is between them, and keeps new ones out.
MUST_CHECK struct error *store_hold_alone(const struct store *store, int *fd);
