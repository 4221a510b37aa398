// SPDX-License-Identifier: GPL-2.0-or-later
// One hash of the names, sizes and times of many files of this machine.
#pragma once

#include "util/hash.h"
#include "util/vec.h"

struct survey_part {
	const char *path;
	bool deep; // with its subfolders
};

typedef VEC(struct survey_part) survey_parts;

// While nothing changes, it costs one stat for each file: a note in the cache saves the rest.
struct sha256 survey(const char *cache, const survey_parts *parts, unsigned threads);
