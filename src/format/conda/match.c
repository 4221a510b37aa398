// SPDX-License-Identifier: GPL-2.0-or-later
// Whether a package meets a match spec, as far as exbuild writes them.
#include "format/conda/conda.h"
#include "format/repository.h"
#include "util/str.h"

#include <ctype.h>
#include <fnmatch.h>

// Takes a run of digits or of letters from a component. What is not there counts as 0.
static const char *take_run(struct arena *arena, const char **at, bool first)
{
	size_t size = isdigit((unsigned char)**at) ? strspn(*at, DIGITS)
	              : first                      ? 0
	                                           : strcspn(*at, DIGITS "._");
	const char *run = arena_strndup(arena, *at, size);

	*at += size;
	return run + strspn(run, "0");
}

static int rank(const char *run)
{
	return streq(run, "dev") ? 0 : streq(run, "post") ? 3 : strspn(run, LETTERS) ? 1 : 2;
}

static int compare_components(struct arena *arena, const char *a, const char *b)
{
	for (bool first = true; *a || *b; first = false) {
		if (!first && strchr("._", *a) && strchr("._", *b)) {
			a += *a != '\0';
			b += *b != '\0';
			first = true;
		}

		const char *x = take_run(arena, &a, first), *y = take_run(arena, &b, first);
		int order = rank(x) != rank(y) ? rank(x) - rank(y) : strverscmp(x, y);

		if (order)
			return order;
	}
	return 0;
}

// The epoch, the version and the local part.
static strv parts_of(struct arena *arena, const char *version)
{
	const char *text = arena_printf(arena, "%s%s+", strchr(version, '!') ? "" : "0!", version);

	return strv_split(arena, str_replace(arena, lower_case(arena, text), "!", "+"), '+');
}

static int compare_versions(struct arena *arena, const char *a, const char *b)
{
	strv x = parts_of(arena, a), y = parts_of(arena, b);
	int order = 0;

	for (size_t i = 0; i < 3 && !order; i++)
		order = compare_components(arena, x.v[i], y.v[i]);
	return order;
}

static bool within_bound(struct arena *arena, const char *version, const char *bound)
{
	const char *op = arena_strndup(arena, bound, strspn(bound, "<>=!~"));
	const char *text = bound + strlen(op);
	size_t size = strlen(text);

	while (size && strchr(".*", text[size - 1]))
		size--;

	int order = compare_versions(arena, version, arena_strndup(arena, text, size));

	const char *dot = memrchr(text, '.', size);

	if (*op == '~')
		return order >= 0 &&
		       (!dot || !order || strncmp(version, text, dot + 1 - text) == 0);
	if (strpbrk(op, "<>"))
		return strchr(op, order < 0 ? '<' : order > 0 ? '>' : '=') != NULL;
	if ((text[size] || streq(op, "=")) && strncmp(version, text, size) == 0 &&
	    !(size && isdigit((unsigned char)version[size])))
		order = 0;
	return (order == 0) != (*op == '!');
}

bool conda_meets(const char *spec, const struct package_label *label)
{
	autoarena struct arena scratch = {0};
	strv words = strv_words(&scratch, spec);

	if (words.n < 2)
		return true;
	if (words.n > 2 && fnmatch(words.v[2], label->build, 0) != 0)
		return false;

	strv alternatives = strv_split(&scratch, words.v[1], '|');

	vec_each (alternative, &alternatives) {
		strv bounds = strv_split(&scratch, *alternative, ',');
		bool within = true;

		vec_each (bound, &bounds)
			within = within && within_bound(&scratch, label->version, *bound);
		if (within)
			return true;
	}
	return false;
}
