// SPDX-License-Identifier: GPL-2.0-or-later
// An error on its way to another process, as the record: error MESSAGE FILE LINE ADVICE.
#pragma once

#include "util/record.h"

void error_record_add(struct buf *buf, const struct error *error);
// NULL for a record of another kind.
MUST_CHECK struct error *error_record_read(const strv *record);
