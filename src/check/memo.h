// SPDX-License-Identifier: GPL-2.0-or-later
// The results of the last check of a whole tree, kept for as long as no file behind them changes.
//
// Like git's index, it goes by each file's and folder's inode, size and times, so that telling
// costs one stat() each. It is one more file of the metadata cache: records, then their SHA-256.
#pragma once

#include "check/result.h"

struct memo {
	struct arena *arena;
	const struct workspace *workspace;
	const char *path;
	strv watched;
	struct sha256 state;
	bool can_keep;
};

// Gives the kept results if they still hold. Otherwise notes the state of things for memo_keep().
bool memo_recall(struct arena *arena, const struct workspace *workspace, struct memo *memo,
                 struct results *results);
// A memo that cannot be written is only slow.
void memo_keep(const struct memo *memo, const struct results *results);
