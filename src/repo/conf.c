// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/conf.h"

#include "util/file.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

// Text that was pasted from a web page has these, and no editor shows them.
#define NO_BREAK_SPACE "\u00a0"

// Appends the words up to a comment. Returns whether the line goes on in the next.
static bool add_words(struct arena *arena, const char *line, strv *words)
{
	strv found = strv_words(arena, str_replace(arena, line, NO_BREAK_SPACE, " "));

	for (size_t i = 0; i < found.n && found.v[i][0] != '#'; i++) {
		const char *word = found.v[i];

		if (i + 1 == found.n && ends_with(word, "\\")) {
			if (word[1])
				vec_push(arena, words,
				         arena_strndup(arena, word, strlen(word) - 1));
			return true;
		}
		vec_push(arena, words, word);
	}
	return false;
}

conf_lines conf_parse(struct arena *arena, const char *file, const char *text)
{
	autoarena struct arena scratch = {0};
	strv physical = text_lines(&scratch, text);
	conf_lines lines = {0};

	for (size_t i = 0; i < physical.n; i++) {
		struct conf_line line = {.place = {file, (unsigned)i + 1}};

		while (add_words(arena, physical.v[i], &line.words) && i + 1 < physical.n)
			i++;
		if (line.words.n)
			vec_push(arena, &lines, line);
	}
	return lines;
}

struct error *conf_parse_checked(struct arena *arena, const char *file, const char *text,
                                 conf_lines *lines)
{
	*lines = conf_parse(arena, file, text);
	TRY(text_expect_merged(text, file));
	vec_each (line, lines)
		vec_each (word, &line->words)
			TRY(text_expect_utf8(*word, line->place));
	return NULL;
}

struct error *conf_expect_spec(const char *word, struct place place)
{
	if (strchr(word, '/'))
		return NULL;
	return error_advise(
		error_at(place, "'%s' stands where a package should", word),
		"start with cat/pkg or */*; a line goes on in the next only if it ends with \\");
}

struct error *conf_read(struct arena *arena, const char *root, const char *path, conf_lines *lines)
{
	autoarena struct arena scratch = {0};
	const char *text;

	TRY(file_read_text(&scratch, root, path, &text));
	return conf_parse_checked(arena, path_join(arena, root, path), text ? text : "", lines);
}
