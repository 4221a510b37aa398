// SPDX-License-Identifier: GPL-2.0-or-later
// The four .cfg readers, on one text. No path that they accept may leave the component.
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"
#include "zpkg/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_path(struct arena *arena, const char *path)
{
	if (*path == '/' || streq(path, ".") || strstr(arena_printf(arena, "/%s/", path), "/../"))
		abort();
}

static void check_paths(struct arena *arena, const cfg_values *paths)
{
	vec_each (path, paths)
		check_path(arena, path->text);
}

static void check_inclusions(struct arena *arena, const inclusions *list)
{
	vec_each (inclusion, list) {
		if (inclusion->destination)
			check_path(arena, inclusion->destination);
		if (!inclusion->is_url)
			check_path(arena, inclusion->source.text);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	struct problems problems = {.arena = &arena};
	struct needs needs = {0};
	const char *text = "";
	autoerror struct error *error = text_decode(&arena, (const char *)data, size, NULL, &text);

	if (error)
		return 0;

	struct construction construction = construction_read(&problems, text, PACKAGE_CFG);
	struct publication publication = publication_read(&problems, text, PUBLICATION_CFG);
	struct setup setup = setup_read(&problems, text, SETUP_CFG);

	needs_read(&problems, text, DEPENDENCIES_CFG, &needs);
	check_inclusions(&arena, &construction.load);
	check_inclusions(&arena, &construction.collection);
	check_inclusions(&arena, &construction.distribution);
	check_paths(&arena, &construction.exclusions);
	check_paths(&arena, &setup.scripts);
	check_paths(&arena, &setup.headers);
	check_paths(&arena, &setup.documentation);
	vec_each (extension, &setup.extensions)
		check_paths(&arena, &extension->sources);
	vec_each (field, &publication.fields)
		if (!streq(field->key->name, "Description") && strpbrk(field->value.text, "\r\n"))
			abort();
	vec_each (problem, &problems.errors)
		if (!error_place(*problem).line)
			abort();
	return 0;
}
