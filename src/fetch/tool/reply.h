// SPDX-License-Identifier: GPL-2.0-or-later
// What exbuild-fetch tells the process that started it.
#pragma once

#include "util/log.h"

// From now on, log messages become replies.
void reply_start(void);
// `failure` is NULL if the file is in place.
void reply_result(size_t number, const struct error *failure);
