// SPDX-License-Identifier: GPL-2.0-or-later
// Having phases/author/new read sources in the sandbox, and propose a recipe for them.
#pragma once

#include "repo/workspace.h"

struct survey_request {
	const char *path;    // the real path of an archive
	const char *name;    // what its owner calls it
	const char *url;     // where the archive came from, without secrets; or NULL
	const char *as;      // CAT/PKG-VER, or NULL
	const char *scratch; // a folder to make and to work in
	bool of_folder;      // exbuild made the archive, of the folder with that name
};

// All of it is untrusted.
struct survey {
	const char *id;
	const char *recipe;
	const char *archive; // the name of the recipe's download
	strv notes;
};

MUST_CHECK struct error *survey_sources(struct arena *arena, const struct workspace *workspace,
                                        const struct survey_request *request,
                                        struct survey *survey);
// The part of that which reads the script's answer.
MUST_CHECK struct error *survey_read(struct arena *arena, const strv *answer,
                                     struct survey *survey);
