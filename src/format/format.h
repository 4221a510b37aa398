// SPDX-License-Identifier: GPL-2.0-or-later
// The one interface behind which every format lives. syntax/formats.h lists them.
#pragma once

#include "archive/sink.h"
#include "format/progress.h"
#include "image/image.h"
#include "package/dialect.h"
#include "package/listing.h"

// The writing of one output in one format. Each runs on a thread of its own.
struct packing {
	struct arena *arena;
	const struct output *output;
	const struct image *image; // the output's
	const char *folder;        // the output folder, to which paths are relative
	time_t time;               // for every member
	unsigned threads;
	bool ghost, release;
	bool tight; // spend the time for the smallest file
	struct progress *progress;

	// The store's part, for a format to call in this order. The first completes `info`, given
	// the files and, as text, all else that the format adds; a format with no dialect skips it.
	void (*number)(struct packing *packing, const listing *files, const char *metadata);
	// Sets `path` and, unless there is nothing to write, `sink` and `fd`.
	struct error *(*create)(struct packing *packing, const char *path);

	struct build_info info; // its pins and offers are there from the start
	const char *path;
	struct sink *sink;
	int fd;         // behind the sink
	audit findings; // that concern this format alone
};

// Adds a finding: the kind, the file's origin or NULL, the remedy, and the format of a message.
#define packing_find(packing, ...) audit_add((packing)->arena, &(packing)->findings, __VA_ARGS__)

struct format {
	const char *name;
	// NULL for a format that is not installed: it takes any image, and has no dependencies.
	const struct dialect *dialect;
	struct error *(*write)(struct packing *packing);
};

// The command line has checked the name.
const struct format *format_named(const char *name);
// FAMILY_COUNT for one that is not installed.
enum family format_family(const struct format *format);
// Whether its installers need the locked packages in the output folder.
bool format_carries(const char *name);
// A bit for each family that has one of the formats with these names.
unsigned formats_families(const strv *names);

#define DECLARE_FORMAT(id, name) extern const struct format id##_format;
EACH_FORMAT(DECLARE_FORMAT)
