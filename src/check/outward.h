// SPDX-License-Identifier: GPL-2.0-or-later
// What the findings outside a package's folder can depend on of that package. While that stays the
// same, an edit of the package needs no other file checked again.
#pragma once

#include "check/check.h"
#include "util/record.h"

// With source_defines(), all that a rule may ask about the text of an exlib's users.
name_test source_hands_on, source_may_read, source_may_set, source_may_use;

// check.questions maps a shared exlib's path to the set of those that were asked about its users.
void outward_note_question(struct check *check, const struct source *source, name_test *test,
                           const char *name);
void outward_print_questions(struct buf *buf, const struct check *check);
void outward_take_questions(struct check *check, const records *list);
// Notes that the findings from index `first` on came from checking this "cat/pkg".
void outward_note_findings(struct check *check, const char *package, size_t first);

// After check_run(). It is "" for a package with a broken recipe, which can affect anything.
struct sha256 outward_digest(struct check *check, const struct package_folder *package);
