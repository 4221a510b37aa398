// SPDX-License-Identifier: GPL-2.0-or-later
// JSON values from any bytes, and JSON lines on standard output.
#pragma once

#include "util/vec.h"

#include <jansson.h>

// A string, mended to valid UTF-8; null for NULL.
json_t *json_text(const char *text);
json_t *json_texts(const strv *texts);
// Prints the value as one line, and releases it.
void json_print_line(json_t *value);
