// SPDX-License-Identifier: GPL-2.0-or-later
#include "serial/json.h"

#include "util/text.h"

json_t *json_text(const char *text)
{
	autoarena struct arena scratch = {0};
	json_t *value = text ? json_string_nocheck(utf8_mend(&scratch, text)) : json_null();

	if (!value)
		out_of_memory();
	return value;
}

json_t *json_texts(const strv *texts)
{
	json_t *array = json_array();

	vec_each (text, texts)
		if (json_array_append_new(array, json_text(*text)) < 0)
			out_of_memory();
	return array;
}

void json_print_line(json_t *value)
{
	autofree char *line = json_dumps(value, JSON_REAL_PRECISION(9));

	if (!line)
		out_of_memory();
	line = secrets_mask_some(line, MASK_CERTAIN);
	// main() reports a failed write once, at the end.
	puts(line);
	fflush(stdout);
	json_decref(value);
}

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

const char *json_text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

strv json_texts_at(struct arena *arena, const json_t *object, const char *key)
{
	strv texts = {0};
	size_t index;
	json_t *item;

	json_array_foreach (json_object_get(object, key), index, item)
		if (json_is_string(item))
			vec_push(arena, &texts, arena_strdup(arena, json_string_value(item)));
	return texts;
}
