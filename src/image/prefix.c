// SPDX-License-Identifier: GPL-2.0-or-later
#include "image/prefix.h"

#include "util/str.h"

// What follows a leading folder and its slash, or NULL.
static const char *below(const char *path, const char *folder)
{
	const char *rest = skip_prefix(path, folder);

	if (!rest || (*rest && *rest != '/'))
		return NULL;
	return rest + (*rest == '/');
}

const char *prefix_private(const char *path, const char *triplet)
{
	const char *rest;

	path += *path == '/';
	if ((rest = below(path, &EXPREFIX[1])))
		return rest;
	rest = below(path, "usr");
	return rest ? below(rest, triplet) : NULL;
}

const char *prefix_flatten(const char *path, const char *triplet)
{
	const char *rest = prefix_private(path, triplet);

	path += *path == '/';
	if (!rest)
		rest = below(path, "usr");
	return rest ? rest : path;
}

const char *prefix_unstage(const char *path)
{
	const char *rest = skip_prefix(path, BUILD_IMAGE "/");

	return rest ? rest - 1 : path;
}

bool prefix_is_build_path(const char *path)
{
	static const char *const folders[] = {"work", "temp", "image", "distfiles", "repos", "lib"};
	const char *rest = skip_prefix(path, BUILD_ROOT);

	for (size_t i = 0; rest && i < ARRAY_SIZE(folders); i++) {
		const char *end = skip_prefix(rest, folders[i]);

		if (end && (!*end || !strchr(LETTERS DIGITS "_-.", *end)))
			return true;
	}
	return false;
}
