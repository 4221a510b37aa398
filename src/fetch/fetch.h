// SPDX-License-Identifier: GPL-2.0-or-later
// Getting a recipe's downloads into the distdir.
#pragma once

#include "fetch/manifest.h"
#include "recipe/choices.h"
#include "util/address.h"

struct download {
	const char *name;                // a plain file name
	addresses listed;                // as the recipe spells its sources
	strv urls;                       // in the order in which they are tried
	const struct working_copy *copy; // if it is the archive of --source, which has no URL
	bool manual;
	bool to_record; // --manifest is to find out what its sources give, and takes no entry's
	                // word
	// From the Manifest, if it lists the file; else NULL. It may give only one checksum.
	const char *sha256, *sha512;
	uint64_t size;
	const struct error *refusal; // why it must not be used even if it is there, or NULL
	const struct error *hint;    // why a source was left out, or NULL
};

typedef VEC(struct download) downloads;

// What the choices leave active, each name once. Uses no network.
MUST_CHECK struct error *downloads_list(struct arena *arena, const struct workspace *workspace,
                                        const struct recipe *recipe, const struct choices *choices,
                                        downloads *list);
// What any choice of options would need, without regard to the Manifest.
MUST_CHECK struct error *downloads_list_all(struct arena *arena, const struct workspace *workspace,
                                            const struct recipe *recipe,
                                            const struct choices *choices, downloads *list);
// The name of the download that --source would stand in for, or NULL.
const char *download_replaced(struct arena *arena, const struct recipe *recipe,
                              const struct choices *choices);

// Fails unless the Manifest lists each, and a working copy is clean, as a release needs.
MUST_CHECK struct error *downloads_expect_manifest(const struct recipe_file *file,
                                                   const downloads *list);
// Makes the download one that must have this size and these checksums.
void download_expect(struct download *download, const struct digest *digest);
// What it must have, or NULL.
const struct digest *download_expected(struct arena *arena, const struct download *download);
// Whether there is a URL to try.
bool download_has_source(const struct download *download, bool offline);

// Makes sure that each is in its place (fetch/place.h), whole and as the Manifest says. Reports
// through log_progress(). The error's code is ENOENT if a file cannot be had: time for pkg_nofetch.
MUST_CHECK struct error *downloads_fetch(const struct workspace *workspace, const downloads *list);
// The same for several lists side by side. Sets failures[i] for lists[i].
MUST_CHECK struct error *downloads_fetch_many(struct arena *arena,
                                              const struct workspace *workspace,
                                              const downloads *lists, size_t count,
                                              const struct error **failures);

// The Manifest beside a recipe. *found is false, and the manifest empty, if there is none.
MUST_CHECK struct error *manifest_load(struct arena *arena, const struct recipe_file *file,
                                       struct manifest *manifest, bool *found);

// The address of a leaf of the recipe's DOWNLOADS, as a download lists it.
const char *download_url(struct arena *arena, const struct workspace *workspace,
                         const struct recipe_file *file, const struct node *leaf);
