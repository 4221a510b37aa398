// SPDX-License-Identifier: GPL-2.0-or-later
#include "pack/json.h"

static int append_piece(const char *bytes, size_t size, void *buf)
{
	buf_add(buf, bytes, size);
	return 0;
}

void json_append(struct buf *buf, const json_t *value)
{
	if (json_dump_callback(value, append_piece, buf, JSON_INDENT(2) | JSON_SORT_KEYS) < 0)
		out_of_memory();
	buf_putc(buf, '\n');
}

struct error *json_parse_record(const struct buf *text, const char *member, json_t **record)
{
	json_error_t fault;
	json_auto_t *value = json_loadb(buf_text(text), text->size, 0, &fault);

	if (!text->size)
		return error_new("it has no %s", member);
	if (!value)
		return error_new("its %s is not JSON: %s", member, fault.text);
	if (!json_is_string(json_object_get(value, "name")) ||
	    !json_is_string(json_object_get(value, "version")))
		return error_new("its %s has no name or no version", member);
	*record = json_incref(value);
	return NULL;
}

void json_append_string(struct buf *buf, const char *text)
{
	json_auto_t *value = json_text(text);

	if (json_dump_callback(value, append_piece, buf, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) < 0)
		out_of_memory();
}
