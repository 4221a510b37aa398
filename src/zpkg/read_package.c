// SPDX-License-Identifier: GPL-2.0-or-later
// PACKAGE.cfg: what is loaded, and what goes where in the distribution.
#include "zpkg/readers.h"

#include "util/str.h"

// The pattern of a line "PATTERN -", or NULL.
static const char *excluded_pattern(struct arena *arena, const char *line)
{
	size_t length = strlen(line);

	if (length < 3 || line[length - 1] != '-' || !strchr(WHITE_SPACE, line[length - 2]))
		return NULL;
	return str_trim(arena, arena_strndup(arena, line, length - 1));
}

static bool has_scheme(const char *text)
{
	size_t length = strspn(text, LETTERS DIGITS "+");

	return length && text[length] == ':';
}

static struct error *check_url(struct cfg_value url)
{
	static const char *const schemes[] = {"http://", "https://", "ftp://", "ftps://",
	                                      "file://"};

	for (const char *at = url.text; *at; at++)
		if ((unsigned char)*at <= ' ')
			return error_advise(
				error_at(url.place, "the URL '%s' has a space", url.text),
				"write it as %%20");
	for (size_t i = 0; i < ARRAY_SIZE(schemes); i++)
		if (strncasecmp(url.text, schemes[i], strlen(schemes[i])) == 0)
			return NULL;
	return error_advise(error_at(url.place, "cannot load from '%s'", url.text),
	                    "use a path, or an http, https, ftp or file URL");
}

static struct error *read_inclusion(struct arena *arena, struct cfg_value line, bool loading,
                                    inclusions *list)
{
	const char *rest;
	struct cfg_value first = {cfg_split(arena, line.text, &rest), line.place};
	struct inclusion inclusion = {.source = {rest, line.place}};

	TRY(cfg_path(arena, &first));
	if (!*rest && loading)
		return error_at(line.place, "a line of <load> is a destination and a source");
	if (!*rest) {
		vec_push(arena, list, (struct inclusion){.source = first});
		return NULL;
	}
	if (*rest == '#')
		return error_at(line.place, "a comment must be on a line of its own");
	if (strpbrk(first.text, "*?["))
		return error_at(line.place, "the destination '%s' may have no wildcard",
		                first.text);
	inclusion.destination = first.text;
	inclusion.is_url = loading && has_scheme(rest);
	TRY(inclusion.is_url ? check_url(inclusion.source) : cfg_path(arena, &inclusion.source));
	vec_push(arena, list, inclusion);
	return NULL;
}

static struct error *read_line(struct arena *arena, struct cfg_value line, const char *type,
                               inclusions *list, struct construction *construction)
{
	struct cfg_value pattern = {excluded_pattern(arena, line.text), line.place};

	if (!pattern.text)
		return read_inclusion(arena, line, list == &construction->load, list);
	if (list != &construction->collection)
		return error_advise(error_at(line.place, "<%s> may not hold an exclusion", type),
		                    "move it to <collection>");
	TRY(cfg_path(arena, &pattern));
	vec_push(arena, &construction->exclusions, pattern);
	return NULL;
}

static inclusions *list_for(struct construction *construction, const char *type)
{
	if (strcasecmp(type, "load") == 0)
		return &construction->load;
	if (strcasecmp(type, "collection") == 0)
		return &construction->collection;
	return strcasecmp(type, "distribution") == 0 ? &construction->distribution : NULL;
}

static struct error *read_section(struct problems *problems, const struct cfg_section *section,
                                  struct construction *construction)
{
	static const char advice[] = "the sections are <load>, <collection> and <distribution>";
	inclusions *list = list_for(construction, section->type);

	if (!*section->type && section->lines.n)
		return error_advise(error_at(section->lines.v[0].place,
		                             "'%s' is outside any section",
		                             section->lines.v[0].text),
		                    advice);
	if (*section->type && !list)
		return error_advise(error_at(section->place, "unknown section <%s>", section->type),
		                    advice);
	if (*section->name)
		return error_at(section->place, "<%s> takes no name", section->type);
	vec_each (line, &section->lines)
		problems_add(problems,
		             read_line(problems->arena, *line, section->type, list, construction));
	return NULL;
}

struct construction construction_read(struct problems *problems, const char *text, const char *file)
{
	cfg_sections sections = cfg_read_sections(problems, text, file);
	struct construction construction = {0};

	vec_each (section, &sections)
		problems_add(problems, read_section(problems, section, &construction));
	return construction;
}
