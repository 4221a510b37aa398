// SPDX-License-Identifier: GPL-2.0-or-later
#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Noreturn void out_of_memory(void)
{
	(void)fputs("sandbox: out of memory\n", stderr);
	abort();
}

void *sandbox_resize(void *array, size_t count, size_t size)
{
	void *resized = reallocarray(array, count ? count : 1, size);
	if (!resized) {
		out_of_memory();
	}
	return resized;
}

char *sandbox_format(const char *format, ...)
{
	char *text = NULL;
	va_list arguments;
	va_start(arguments, format);
	int length = vasprintf(&text, format, arguments);
	va_end(arguments);
	if (length < 0) {
		out_of_memory();
	}
	return text;
}

char *sandbox_read(const char *path)
{
	FILE *file = fopen(path, "re");
	if (!file) {
		return NULL;
	}
	char *text = NULL;
	size_t size = 0;
	if (getdelim(&text, &size, '\0', file) < 0) {
		free(text);
		text = NULL;
	}
	(void)fclose(file);
	return text;
}

// The comma or brace that ends the alternative which starts here.
static const char *end_of_alternative(const char *text)
{
	for (int depth = 0; *text && (depth || !strchr(",}", *text)); text++) {
		depth += (*text == '{') - (*text == '}');
	}
	return text;
}

void sandbox_glob(const char *pattern, glob_t *found)
{
	const char *brace = strchr(pattern, '{'), *close = brace;
	if (!brace) {
		if (glob(pattern, GLOB_APPEND, NULL, found) == GLOB_NOSPACE) {
			out_of_memory();
		}
		return;
	}
	do {
		close = end_of_alternative(close + 1);
	} while (*close == ',');
	for (const char *start = brace + 1, *end; start <= close; start = end + 1) {
		end = end_of_alternative(start);
		FREED char *chosen =
			sandbox_format("%.*s%.*s%s", (int)(brace - pattern), pattern,
		                       (int)(end - start), start, close + (*close == '}'));
		sandbox_glob(chosen, found);
	}
}
