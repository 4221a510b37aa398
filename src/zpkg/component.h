// SPDX-License-Identifier: GPL-2.0-or-later
// One folder with zpkg files: reading them, loading into it, and collecting its files.
#pragma once

#include "zpkg/item.h"
#include "zpkg/readers.h"

struct component {
	struct item *workspace; // with its loads, and its exclusions marked
	bool primary;           // not one inside another
	struct construction construction;
	struct setup setup;
	struct needs needs;
};

// A <load> from a URL.
struct remote_file {
	struct cfg_value url;
	const char *name; // in the distdir
};

typedef VEC(struct remote_file) remote_files;

struct collector {
	struct problems *problems;
	struct copier copier;
	const char *downloads; // the folder that has the remote files, or NULL to only list them
	remote_files remote;
};

// The text of a .cfg file in a folder, or NULL if there is none. *file is its name for messages.
const char *cfg_text(struct problems *problems, const struct item *folder, const char *name,
                     const char **file);

// Reads a folder of the workspace, once, and carries out its <load>.
NEVER_NULL struct component *component_open(struct collector *collector, struct item *folder);
// The files that <collection> gives, with those of the components inside.
NEVER_NULL struct item *component_collect(struct collector *collector, struct item *folder);
// The files that <distribution> gives.
NEVER_NULL struct item *component_extras(struct collector *collector, struct item *folder);
