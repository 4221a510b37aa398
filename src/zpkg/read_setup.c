// SPDX-License-Identifier: GPL-2.0-or-later
// SETUP.cfg: scripts, documentation, headers and extensions.
#include "zpkg/readers.h"

#include "util/path.h"
#include "util/str.h"

bool is_identifier(const char *text)
{
	return made_of(text, LETTERS DIGITS "_") && !strchr(DIGITS, *text);
}

static struct error *add_path(struct arena *arena, cfg_values *paths, struct cfg_value path)
{
	TRY(cfg_path(arena, &path));
	vec_push(arena, paths, path);
	return NULL;
}

static struct error *check_macro(const char *name, struct place place)
{
	return is_identifier(name) ? NULL : error_at(place, "'%s' is not a C identifier", name);
}

// A bare NAME is "#define NAME", with no value, where the compiler's -DNAME would give 1.
static struct error *add_define(struct arena *arena, struct extension *extension,
                                struct cfg_value value)
{
	size_t length = strcspn(value.text, "=");
	const char *name = str_trim(arena, arena_strndup(arena, value.text, length));
	const char *meaning = str_trim(arena, value.text + length + (value.text[length] == '='));

	TRY(error_advise(check_macro(name, value.place), "write NAME or NAME=value"));
	vec_push(arena, &extension->defines, arena_printf(arena, "%s=%s", name, meaning));
	return NULL;
}

static struct error *add_undefines(struct arena *arena, struct extension *extension,
                                   struct cfg_value value)
{
	strv names = strv_words(arena, value.text);

	vec_each (name, &names)
		TRY(check_macro(*name, value.place));
	strv_extend(arena, &extension->undefines, &names);
	return NULL;
}

static struct error *set_language(struct extension *extension, struct cfg_value value)
{
	if (*extension->language)
		return error_at(value.place, "the extension has a second language");
	if (strcasecmp(value.text, "c") == 0)
		extension->language = "c";
	else if (strcasecmp(value.text, "c++") == 0)
		extension->language = "c++";
	else
		return error_at(value.place, "the language is C or C++, not '%s'", value.text);
	return NULL;
}

static struct error *add_depends_on(struct arena *arena, struct extension *extension,
                                    struct cfg_value path)
{
	const char *clean = path_clean(arena, path.text);

	if (*clean != '/' && !path_inside(clean, ".."))
		return add_path(arena, &extension->depends_on, path);
	vec_push(arena, &extension->depends_on, (struct cfg_value){clean, path.place});
	return NULL;
}

static struct error *split_setting(struct arena *arena, struct cfg_value line, const char **key,
                                   struct cfg_value *value)
{
	value->place = line.place;
	*key = cfg_split(arena, line.text, &value->text);
	return *value->text ? NULL : error_at(line.place, "'%s' has no value", *key);
}

static struct error *read_extension_line(struct arena *arena, struct cfg_value line,
                                         struct extension *extension)
{
	struct cfg_value value;
	const char *key;

	TRY(split_setting(arena, line, &key, &value));
	if (strcasecmp(key, "source") == 0)
		return add_path(arena, &extension->sources, value);
	if (strcasecmp(key, "depends-on") == 0)
		return add_depends_on(arena, extension, value);
	if (strcasecmp(key, "define") == 0)
		return add_define(arena, extension, value);
	if (strcasecmp(key, "undefine") == 0)
		return add_undefines(arena, extension, value);
	if (strcasecmp(key, "language") == 0)
		return set_language(extension, value);
	return error_advise(error_at(line.place, "unknown setting '%s'", key),
	                    "an extension takes source, depends-on, define, undefine and language");
}

static struct error *check_name(struct arena *arena, const struct cfg_section *section)
{
	strv parts = strv_split(arena, section->name, '.');

	if (!*section->name)
		return error_advise(error_at(section->place, "the extension has no name"),
		                    "write <extension NAME>");
	vec_each (part, &parts)
		if (!is_identifier(*part))
			return error_at(section->place, "'%s' is no Python module's name",
			                section->name);
	return NULL;
}

static struct error *read_extension(struct problems *problems, const struct cfg_section *section,
                                    struct setup *setup)
{
	struct arena *arena = problems->arena;
	struct extension extension = {.name = {section->name, section->place}, .language = ""};
	bool faulty = false;

	if (strcasecmp(section->type, "extension") != 0)
		return error_advise(error_at(section->place, "unknown section <%s>", section->type),
		                    "the only one is <extension NAME>");
	TRY(check_name(arena, section));
	vec_each (line, &section->lines)
		faulty |= problems_add(problems, read_extension_line(arena, *line, &extension));
	if (extension.sources.n)
		vec_push(arena, &setup->extensions, extension);
	else if (!faulty)
		return error_advise(
			error_at(section->place, "the extension %s has no source", section->name),
			"add a line: source FILE");
	return NULL;
}

static struct error *read_top_line(struct arena *arena, struct cfg_value line, struct setup *setup)
{
	struct cfg_value value;
	const char *key;

	TRY(split_setting(arena, line, &key, &value));
	if (strcasecmp(key, "documentation") == 0)
		return add_path(arena, &setup->documentation, value);
	if (strcasecmp(key, "script") == 0)
		return add_path(arena, &setup->scripts, value);
	if (strcasecmp(key, "header") == 0)
		return add_path(arena, &setup->headers, value);
	return error_advise(error_at(line.place, "unknown setting '%s'", key),
	                    "outside an <extension> there are documentation, script and header");
}

struct setup setup_read(struct problems *problems, const char *text, const char *file)
{
	cfg_sections sections = cfg_read_sections(problems, text, file);
	struct setup setup = {0};

	vec_each (line, &sections.v[0].lines)
		problems_add(problems, read_top_line(problems->arena, *line, &setup));
	for (size_t i = 1; i < sections.n; i++)
		problems_add(problems, read_extension(problems, &sections.v[i], &setup));
	return setup;
}
