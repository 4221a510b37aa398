// SPDX-License-Identifier: GPL-2.0-or-later
// The builds of one version that an output folder has, or has ever published.
#pragma once

#include "format/repository.h"

// In a record of the ledger: when it was released, in milliseconds.
#define RELEASE_TIME_KEY "exheres_released"
// In one that came from the store of --publish: whether that has the file.
#define STORED_KEY "exheres_stored"

struct published {
	const char *path; // relative to the output folder
	const char
		*package; // the "cat/pkg" that it was made from, or NULL if exbuild did not make it
	struct build_id id;            // its version is NULL if that is none of exheres-0's
	const struct build_info *info; // or NULL
	bool gone;                     // it was published, and has been removed since
	bool stored; // the store of --publish has it, whether or not the folder does
	bool yanked;
	const char *name; // in lower case
	struct package_label label;
	strv depends; // as its format writes them
};

static inline bool published_is_offered(const struct published *build)
{
	return !build->gone && !build->yanked;
}

typedef VEC(struct published) published_list;

struct published_query {
	const char *output;
	enum family family;
	const struct machine *machine;
	const char *name;
	const struct version *version; // all its revisions count; NULL for every version
	strv skip;                     // paths that are of no interest
	const char *variant;           // if it is set, the builds of other variants are left out
};

// Passes over a file that cannot be read and was never remembered.
published_list published_find(struct arena *arena, const struct published_query *query);
// Those of every name and machine.
published_list published_all(struct arena *arena, const char *output, enum family family);
// The yanked ones among them whose files are named like builds of this version.
published_list published_yanked(struct arena *arena, const char *output, enum family family,
                                const struct version *version);
// The file that is there while a package is yanked.
NEVER_NULL const char *published_yank_path(struct arena *arena, const char *output,
                                           const char *path);
// Keeps a package's record, so that its name and number stay taken whatever becomes of the file.
// Does nothing for a file of another kind. Without `packed`, it must read the whole package.
MUST_CHECK struct error *published_remember(const char *output, const char *path,
                                            const struct output *packed);
// As in store/release/layout.h: from the record, or else from the package. NULL if neither has it.
json_t *published_layout(const char *output, enum family family, const char *path);
// What the ledger has for a path, or NULL.
json_t *published_record(const char *output, const char *path);
// Whether --release had made the folder a channel of its own before it met a store.
bool published_is_channel(const char *output);
// Whether the file is there, and sound from its first byte to its last.
bool published_is_sound(const char *output, enum family family, const char *path);
