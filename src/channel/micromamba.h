// SPDX-License-Identifier: GPL-2.0-or-later
// What exbuild asks of micromamba, which knows the user's mirrors and credentials. It installs
// nothing, so none of a package's code runs.
#pragma once

#include "channel/lock.h"
#include "repo/workspace.h"

// Below the cache folder: the channels' indexes.
#define CACHE_CHANNEL_INDEXES "channel-indexes"

// Fills *packages, by name. An error's code is ENOPKG if the specs have no solution.
MUST_CHECK struct error *micromamba_solve(struct arena *arena, const struct workspace *workspace,
                                          const char *platform, const strv *specs,
                                          struct map *packages);
// The part of that which reads its answer.
struct json_t;
MUST_CHECK struct error *micromamba_read_solution(struct arena *arena,
                                                  const struct channels *channels,
                                                  const struct json_t *answer,
                                                  struct map *packages);
// Those of the names that no channel has.
MUST_CHECK struct error *micromamba_lacks(struct arena *arena, const struct workspace *workspace,
                                          const char *platform, const strv *names, strv *lacks);
// Downloads the packages to somewhere below the folder, and unpacks each beside its file.
MUST_CHECK struct error *micromamba_download(const struct workspace *workspace,
                                             const locked_list *packages, const char *folder);
