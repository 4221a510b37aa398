// SPDX-License-Identifier: GPL-2.0-or-later
// What exbuild found that will keep a package from working where it is installed.
#pragma once

#include "serial/record.h"

struct audit_finding {
	const char *kind; // such as "missing-library"; docs/explanation/verifying.md lists them
	const char *file; // its absolute path in the image, or ""
	const char *message, *remedy;
	const char *family; // of the only formats that it concerns, or ""
};

typedef VEC(struct audit_finding) audit;

// Adds "/PATH MESSAGE", or without a path the message alone.
PRINTF(6, 7)
void audit_add(struct arena *arena, audit *list, const char *kind, const char *stored_path,
               const char *remedy, const char *format, ...);
// Adds a copy, unless the list has that message.
void audit_add_once(struct arena *arena, audit *list, const struct audit_finding *finding);
void audit_sort(audit *list);

// As records: finding KIND FILE MESSAGE REMEDY FAMILY.
void audit_print(struct buf *buf, const audit *list);
// Returns false for a record of another kind.
bool audit_take(struct arena *arena, audit *list, const strv *record);
