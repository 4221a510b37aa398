// SPDX-License-Identifier: GPL-2.0-or-later
// The results of the last check of a whole tree, kept for as long as no file behind them changes.
//
// Like git's index, it goes by each file's and folder's stamp, so that telling
// costs one stat() each. It is one more state file of the metadata cache.
#pragma once

#include "check/result.h"

struct replay {
	struct arena *arena;
	const struct workspace *workspace;
	const char *path;
	strv watched;
	struct sha256 stamp;
	bool can_keep;
};

// Gives the kept results if they still hold. Otherwise notes the state of things for replay_keep().
bool replay_find(struct arena *arena, const struct workspace *workspace, struct replay *replay,
                 struct results *results);
// If it cannot be written, the next check is only slower.
void replay_keep(const struct replay *replay, const struct results *results);
