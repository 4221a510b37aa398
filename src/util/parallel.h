// SPDX-License-Identifier: GPL-2.0-or-later
// Running the turns of a loop on several threads.
#pragma once

#include "util/error.h"

// `thread` is below the number of threads, and tells whose scratch space to use.
typedef struct error *parallel_body(void *context, size_t index, unsigned thread);

// The caller is one of the threads. No turn starts after one has failed; the error is that of the
// lowest index.
MUST_CHECK struct error *parallel_for(size_t count, unsigned threads, parallel_body *body,
                                      void *context);
