// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/limit.h"

#include "util/str.h"

#include <inttypes.h>

// The largest unit comes first, and the plain number last.
struct unit {
	const char *suffix;
	uint64_t factor;
};

static const struct unit sizes[] = {
	{"T", 1ULL << 40}, {"G", 1 << 30}, {"M", 1 << 20}, {"K", 1 << 10}, {"", 1}};
static const struct unit durations[] = {{"d", 86400}, {"h", 3600}, {"m", 60}, {"s", 1}, {"", 1}};
static const struct unit pieces[] = {{"", 1}};

static struct {
	const char *name;
	const struct unit *units;
	uint64_t value;
	const char *meaning;
} limits[LIMIT_COUNT] = {
	[LIMIT_FILE_SIZE] =
		{"file-size", sizes, 4 << 20,
                 "a recipe, its metadata, an exlib, a settings file or an image's manifest"},
	[LIMIT_CHECK_SIZE] = {"check-size", sizes, 256 << 10,
                              "the same for a recipe or exlib under --check"},
	[LIMIT_NESTING] = {"nesting", pieces, 200, "depth of brackets and sections"},
	[LIMIT_REQUIRE_DEPTH] = {"require-depth", pieces, 50, "exlibs that require exlibs"},
	[LIMIT_SOURCE_TIME] = {"source-time", durations, 10, "reading one recipe's metadata"},
	[LIMIT_SOURCE_MEMORY] = {"source-memory", sizes, 1 << 30,
                                 "memory for reading one recipe's metadata"},
	[LIMIT_DOWNLOAD_SIZE] = {"download-size", sizes, 64ULL << 30, "one download"},
	[LIMIT_UNPACK_SIZE] = {"unpack-size", sizes, 128ULL << 30, "the content of one archive"},
	[LIMIT_UNPACK_FILES] = {"unpack-files", pieces, 5000000, "files in one archive"},
	[LIMIT_ROOT_LAYERS] = {"root-layers", pieces, 256,
                               "layers, or manifests, in a root's image"},
	[LIMIT_ROOT_DEPTH] = {"root-depth", pieces, 200, "depth of folders in a root's archive"},
	[LIMIT_LOG_SIZE] = {"log-size", sizes, 2ULL << 30, "the log of one build"},
	[LIMIT_REMOTE_WAIT] = {"remote-wait", durations, 10,
                               "waiting for a slow remote cache, in a whole run"},
	[LIMIT_STORE_WAIT] = {"store-wait", durations, 60,
                              "waiting for one answer from the store of --publish"},
	[LIMIT_CATALOG_SIZE] = {"catalog-size", sizes, 256 << 20, "that store's list of packages"},
	[LIMIT_LIST_SIZE] = {"list-size", sizes, 256 << 20,
                             "what micromamba, git, dpkg or a channel's package lists"},
};

static bool parse_with_units(const char *text, const struct unit *unit, uint64_t *value)
{
	size_t length = strspn(text, DIGITS);
	autofree char *digits = xstrdup(text);

	digits[length] = '\0';
	while (strcasecmp(text + length, unit->suffix) != 0)
		if (!*unit++->suffix)
			return false;
	return parse_number(digits, value) && !__builtin_mul_overflow(*value, unit->factor, value);
}

bool parse_size(const char *text, uint64_t *bytes)
{
	return parse_with_units(text, sizes, bytes);
}

bool parse_duration(const char *text, uint64_t *seconds)
{
	return parse_with_units(text, durations, seconds);
}

uint64_t limit_get(enum limit limit)
{
	return limits[limit].value;
}

struct error *limit_set(const char *assignment)
{
	autoarena struct arena scratch = {0};
	strv names = {0};

	for (size_t i = 0; i < LIMIT_COUNT; i++) {
		const char *rest = skip_prefix(assignment, limits[i].name);
		uint64_t value;

		vec_push(&scratch, &names, limits[i].name);
		if (!rest || *rest != '=')
			continue;
		if (!parse_with_units(rest + 1, limits[i].units, &value) || !value ||
		    value > INT64_MAX / 1024)
			return error_advise(error_usage("'%s' is no value for a limit", rest + 1),
			                    "write it like %s",
			                    limit_assignment(&scratch, (enum limit)i));
		limits[i].value = value;
		return NULL;
	}
	return error_advise(error_usage("'%s' sets no known limit", assignment),
	                    "write NAME=VALUE with one of %s", strv_join(&scratch, &names, ", "));
}

const char *limit_assignment(struct arena *arena, enum limit limit)
{
	const struct unit *unit = limits[limit].units;

	while (limits[limit].value % unit->factor)
		unit++;
	return arena_printf(arena, "%s=%" PRIu64 "%s", limits[limit].name,
	                    limits[limit].value / unit->factor, unit->suffix);
}

const char *limit_meaning(enum limit limit)
{
	return limits[limit].meaning;
}

struct error *limit_error(enum limit limit, const char *format, ...)
{
	autoarena struct arena scratch = {0};
	va_list arguments;

	va_start(arguments, format);
	autofree char *what = xvasprintf(format, arguments);
	va_end(arguments);

	struct error *error =
		error_new("%s (the limit is %s)", what, limit_assignment(&scratch, limit));

	error->advice = xasprintf("to raise it, use --limit %s=VALUE", limits[limit].name);
	return error;
}
