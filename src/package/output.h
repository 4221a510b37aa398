// SPDX-License-Identifier: GPL-2.0-or-later
// An output of a build, which becomes one package in each format: a name, files of the build's
// image, relations, and all else that a format writes down.
#pragma once

#include "image/image.h"
#include "recipe/locked.h"
#include "syntax/formats.h"
#include "syntax/spec.h"
#include "syntax/version.h"
#include "system/machine.h"
#include "system/packages.h"
#include "util/hash.h"

// A run-time dependency, or a blocker.
struct relation {
	const struct spec *spec;
	const char *names[FAMILY_COUNT]; // NULL where it is dropped
	const struct version *built;     // the version that was built against, or NULL
	// The very version that the tree gives, for a format that cannot write the bounds; or NULL.
	const struct spec *exact;
	// What conda gets in place of `spec`, or NULL; and the lock's package for that, if any.
	const char *conda_spec;
	const struct locked *locked;
	const char *part;   // the `parts:` option that it is conditional on, or NULL
	const char *suffix; // of the output that it means, if that package is split; else NULL
	bool later;         // it is only a `post` dependency
	bool in_tree;       // of a blocker: a package of the trees may match it
};

// With --portable, a run-time dependency that no installer is asked to bring.
struct host_relation {
	const struct spec *spec;
	const char *names[FAMILY_COUNT];  // NULL where `names:` has a say instead
	const struct host_package *found; // or NULL
};

typedef VEC(const struct version *) version_list;

// A dependency that was built here, and that not every version of it can stand in for.
struct pin {
	const char *package; // cat/pkg
	const char *suffix;  // of its output
	const char *names[FAMILY_COUNT];
	const struct version *version; // that was built against
	strv needs;                    // of what it offers
	strv specs;                    // the recipe's own bounds on it
};

struct named_text {
	const char *name, *text;
};

typedef VEC(struct output *) output_list;

struct output {
	const struct image *image; // its files
	const char *build_name;    // as in struct build
	const char *variant;       // its name, or NULL

	const char *id;             // cat/pkg-1.2-r1
	const char *qualified_name; // cat/pkg
	const char *name;           // pkg
	const char *names[FAMILY_COUNT];
	const struct version *version;
	const char *slot;
	const struct system *system; // that built it
	struct machine machine;
	strv target_libraries; // if that is foreign, the folders that stand for its system's
	bool noarch;           // exbuild.yaml says that it suits every machine
	bool channel_glibc;    // it was linked with a channel's C library, not the system's
	strv options;          // those that are on
	// Those of its recipes, and those that the output folder has had.
	version_list in_tree, in_store;

	const char *summary, *description, *homepage, *licence; // valid UTF-8; "" if not given
	const char *spdx_licence; // the same expression, with SPDX's names where it has them
	VEC(struct named_text) licence_texts;
	struct sha256 sources;
	struct json_t *provenance; // from pipeline/provenance.h; not a part of its content

	VEC(struct relation) relations;
	VEC(struct host_relation) left_to_host;
	VEC(struct pin) pins;
	strv offers;            // what others can pin: sonames, ":SLOT" and "@VARIANT"; sorted
	struct sha256 symbols;  // of all that its libraries export
	strv losses;            // one sentence for each thing about them that no format can express
	strv dropped;           // the same for the blockers that are left out, and matter
	const char *needed_by;  // a run-time dependency that needs this package in turn, or NULL
	strv conda_constraints; // that the locked packages export
	const char
		*unlocked; // a package that they export, and that the lock does not give; or NULL
	const char *unread_export; // as locked_exports() tells of it, or NULL
	strv exposed_libraries; // the sonames that its dependencies have in an exposed environment
	// The versions of this package that the recipe promises to what is built on it, or NULL.
	const struct spec *run_export;

	strv from_elsewhere; // the run-time dependencies that were not built here, each a "cat/pkg"
	strv base_system;    // with --portable, what the profile takes every host to have; likewise

	strv hook_phases; // and their program, as in struct build_facts
	const char *hooks;
	VEC(struct named_text)
	batch_files;          // for Windows: files/post-link.bat and its like, as they are
	const char *appinst;  // the text of the recipe's files/appinst.dat, or NULL
	const char *products; // as in struct describe_input

	// These are set only if the build has several outputs, or is split.
	const struct output *whole; // what the build would give as one
	const char *suffix;         // as in struct share, like the next
	strv needs;
	output_list siblings;          // all of them, itself included
	const struct output *exported; // the one that it exports to what is built on it, or NULL
	bool split;
	bool retired; // it has no files, and is there so that installers can update an earlier one
};
