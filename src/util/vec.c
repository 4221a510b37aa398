// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/vec.h"

#include "util/str.h"

void *vec_make_room(struct arena *arena, void *elements, size_t count, size_t *capacity,
                    size_t size)
{
	if (elements && count < *capacity)
		return elements;
	*capacity = count ? count * 2 : 4;

	void *larger = arena_alloc(arena, *capacity, size);

	return elements ? memcpy(larger, elements, count * size) : larger;
}

bool strv_has(const strv *list, const char *text)
{
	vec_each (item, list)
		if (streq(*item, text))
			return true;
	return false;
}

void strv_add_once(struct arena *arena, strv *list, const char *text)
{
	if (!strv_has(list, text))
		vec_push(arena, list, text);
}

void strv_extend(struct arena *arena, strv *list, const strv *more)
{
	vec_each (item, more)
		vec_push(arena, list, *item);
}

static int compare_strings(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void strv_sort(strv *list)
{
	vec_sort(list, compare_strings);
}

char *strv_join(struct arena *arena, const strv *list, const char *separator)
{
	size_t size = 1;

	vec_each (item, list)
		size += strlen(*item) + strlen(separator);

	char *text = arena_alloc(arena, size, 1), *end = text;

	vec_each (item, list)
		end = stpcpy(item == list->v ? end : stpcpy(end, separator), *item);
	return text;
}

strv strv_split(struct arena *arena, const char *text, char separator)
{
	strv pieces = {0};

	for (;;) {
		const char *end = strchrnul(text, separator);

		vec_push(arena, &pieces, arena_strndup(arena, text, (size_t)(end - text)));
		if (!*end)
			return pieces;
		text = end + 1;
	}
}

strv strv_words(struct arena *arena, const char *text)
{
	strv words = {0};

	while (text && *(text += strspn(text, WHITE_SPACE))) {
		size_t length = strcspn(text, WHITE_SPACE);

		vec_push(arena, &words, arena_strndup(arena, text, length));
		text += length;
	}
	return words;
}

char **strv_argv(struct arena *arena, const strv *list)
{
	char **argv = arena_array(arena, char *, list->n + 1);

	for (size_t i = 0; i < list->n; i++)
		argv[i] = arena_strdup(arena, list->v[i]);
	return argv;
}
