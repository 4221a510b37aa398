// SPDX-License-Identifier: GPL-2.0-or-later
// Setting the stage for a recipe's phases: its folders, downloads, tools and dependencies.
#pragma once

#include "run/cell.h"
#include "run/run.h"

struct stage {
	const struct run_request *request;
	const char *folder; // on the host: holds work/, temp/ and image/
	bool fetching;      // for src_fetch_extra
	struct cell cell;
	struct buf job;
	strv path; // the folders of PATH
};

void stage_free(struct stage *stage);
#define autostage CLEANUP(stage_free)

// Needs the first three members. Makes what folders are missing.
MUST_CHECK struct error *stage_set(struct arena *arena, struct stage *stage);

// Its parts.
MUST_CHECK struct error *stage_downloads(struct stage *stage);
MUST_CHECK struct error *stage_tools(struct stage *stage);
void stage_accounts(struct stage *stage);
// An empty folder for links, named /exbuild/NAME inside. *inside is its path there.
MUST_CHECK struct error *stage_link_folder(struct stage *stage, const char *name,
                                           const char **inside);
MUST_CHECK struct error *stage_link(struct stage *stage, const char *text, const char *folder,
                                    const char *name);
