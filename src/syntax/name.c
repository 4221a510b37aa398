// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/name.h"

#include "util/str.h"

static bool is_name(const char *name, const char *characters, const char *never_first)
{
	return made_of(name, characters) && !strchr(never_first, name[0]);
}

bool category_name_is_valid(const char *name)
{
	return is_name(name, LETTERS DIGITS "-+_.", "-.");
}

bool package_name_is_valid(const char *name)
{
	// A last word of digits could not be told from a version.
	const char *dash = strrchr(name, '-');
	return is_name(name, LETTERS DIGITS "-+_", "-") && !(dash && made_of(dash + 1, DIGITS));
}

bool slot_name_is_valid(const char *name)
{
	return category_name_is_valid(name);
}

bool repository_name_is_valid(const char *name)
{
	return is_name(name, LETTERS DIGITS "-_", "-");
}

bool option_group_is_valid(const char *name)
{
	return is_name(name, "abcdefghijklmnopqrstuvwxyz" DIGITS "-+_", "-_") &&
	       !ends_with(name, "_");
}

bool option_name_is_valid(const char *name)
{
	const char *colon = strchr(name, ':');
	if (colon) {
		autofree char *group = xstrdup(name);
		group[colon - name] = '\0';
		if (!option_group_is_valid(group))
			return false;
		name = colon + 1;
	}
	return is_name(name, LETTERS DIGITS "-+_@.", "-_") && !ends_with(name, "_");
}

bool split_name_version(struct arena *arena, const char *text, const char **name,
                        struct version **version)
{
	const char *slash = strrchr(text, '/');
	// Versions may hold dashes too, so the earliest dash that a whole version follows wins.
	for (const char *dash = slash ? slash : text; *dash && (dash = strchr(dash + 1, '-'));) {
		if (!version_is_valid(dash + 1))
			continue;
		*name = arena_strndup(arena, text, (size_t)(dash - text));
		autoerror struct error *error = version_parse(arena, dash + 1, version);
		return !error;
	}
	return false;
}
