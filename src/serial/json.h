// SPDX-License-Identifier: GPL-2.0-or-later
// JSON values from any bytes, and JSON as text.
#pragma once

#include "util/buf.h"
#include "util/error.h"
#include "util/vec.h"

#include <jansson.h>

// A string, mended to valid UTF-8; null for NULL.
json_t *json_text(const char *text);
json_t *json_texts(const strv *texts);
// The string that an object has under a key, or "".
NEVER_NULL const char *json_text_at(const json_t *object, const char *key);
// Copies of the strings in an object's list.
strv json_texts_at(struct arena *arena, const json_t *object, const char *key);
// Prints the value as one line, and releases it.
void json_print_line(json_t *value);

// Appends a value as JSON with sorted keys, and a newline.
void json_append(struct buf *buf, const json_t *value);
// Parses the member of a package, which must be an object with a "name".
MUST_CHECK struct error *json_parse_record(const struct buf *text, const char *member,
                                           json_t **record);
// Appends a string in quotes, for lists too long to build as values.
void json_append_string(struct buf *buf, const char *text);
