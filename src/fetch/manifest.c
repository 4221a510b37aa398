// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/manifest.h"

#include "util/buf.h"
#include "util/str.h"
#include "util/text.h"

#include <ctype.h>
#include <inttypes.h>

// Leaves room, within NAME_MAX, for the names of a partial download.
enum {
	LONGEST_NAME = 240
};

struct entry {
	struct digest digest;
	const char *line;
};

static const char *name_fault(const char *name)
{
	if (!*name)
		return "is empty";
	if (strchr(name, '/'))
		return "has a slash";
	if (*name == '.' || *name == '-')
		return "starts with a dot or a dash";
	if (strlen(name) > LONGEST_NAME)
		return "is too long";
	for (const char *at = name; *at; at++)
		if ((unsigned char)*at <= ' ' || *at == 0x7f)
			return "has a space or a control character";
	return utf8_valid(name, strlen(name)) ? NULL : "is not UTF-8";
}

struct error *download_name_check(const char *name)
{
	const char *fault = name_fault(name);

	if (!fault)
		return NULL;
	return error_advise(error_new("the download name '%s' %s", name, fault),
	                    "give it a plain file name: URL -> NAME");
}

static struct error *parse_hash(struct arena *arena, const char *kind, const char *text,
                                size_t length, const char **hash)
{
	if (**hash)
		return error_new("%s is given twice", kind);
	if (strlen(text) != length || !made_of(text, DIGITS "abcdefABCDEF"))
		return error_new("a %s checksum has %zu hexadecimal digits, unlike '%s'", kind,
		                 length, text);

	char *lower = arena_strdup(arena, text);

	for (char *at = lower; *at; at++)
		*at = (char)tolower((unsigned char)*at);
	*hash = lower;
	return NULL;
}

static struct error *parse_digest(struct arena *arena, const strv *words, struct digest *digest)
{
	*digest = (struct digest){.sha256 = "", .sha512 = ""};
	if (words->n < 3 || words->n % 2 == 0)
		return error_new("expected: DIST NAME SIZE SHA256 CHECKSUM SHA512 CHECKSUM");
	if (!parse_number(words->v[2], &digest->size) || digest->size > INT64_MAX)
		return error_new("'%s' is not a size in bytes", words->v[2]);
	for (size_t i = 3; i < words->n; i += 2) {
		if (strcasecmp(words->v[i], "SHA256") == 0)
			TRY(parse_hash(arena, "SHA256", words->v[i + 1], 64, &digest->sha256));
		else if (strcasecmp(words->v[i], "SHA512") == 0)
			TRY(parse_hash(arena, "SHA512", words->v[i + 1], 128, &digest->sha512));
	}
	if (!*digest->sha256 && !*digest->sha512)
		return error_new("%s has neither a SHA256 nor a SHA512 checksum", words->v[1]);
	return NULL;
}

static struct error *parse_line(struct arena *arena, const char *line, struct manifest *manifest)
{
	static const char *const foreign[] = {"AUX", "EBUILD", "EXHERES", "MISC"};
	strv words = strv_words(arena, line);

	if (!words.n)
		return NULL;

	bool other = *words.v[0] == '#';

	for (size_t i = 0; i < ARRAY_SIZE(foreign); i++)
		other |= streq(words.v[0], foreign[i]);
	if (other) {
		vec_push(arena, &manifest->other_lines, str_trim(arena, line));
		return NULL;
	}
	if (strcasecmp(words.v[0], "DIST") != 0)
		return error_new("expected DIST, not '%s'", words.v[0]);

	struct entry *entry = arena_new(arena, struct entry);

	TRY(parse_digest(arena, &words, &entry->digest));
	entry->line = strv_join(arena, &words, " ");

	const struct entry *earlier = map_get(&manifest->entries, words.v[1]);

	if (earlier && !streq(earlier->line, entry->line))
		return error_new("%s is listed twice, in different ways", words.v[1]);
	map_put(arena, &manifest->entries, words.v[1], entry);
	return NULL;
}

struct error *manifest_parse(struct arena *arena, const char *text, const char *file,
                             struct manifest *manifest)
{
	strv lines = text_lines(arena, text);

	for (size_t i = 0; i < lines.n; i++) {
		struct error *error = parse_line(arena, lines.v[i], manifest);

		if (error)
			return error_advise(
				error_locate(error, (struct place){file, (unsigned)i + 1}),
				"remove the line, and run exbuild --manifest");
	}
	return NULL;
}

const struct digest *manifest_find(const struct manifest *manifest, const char *name)
{
	const struct entry *entry = map_get(&manifest->entries, name);

	return entry ? &entry->digest : NULL;
}

void manifest_set(struct arena *arena, struct manifest *manifest, const char *name,
                  const struct digest *digest)
{
	struct entry *entry = arena_new(arena, struct entry);

	entry->digest = *digest;
	entry->line = arena_printf(arena, "DIST %s %" PRIu64 " SHA256 %s SHA512 %s", name,
	                           digest->size, digest->sha256, digest->sha512);
	map_put(arena, &manifest->entries, name, entry);
}

const char *manifest_format(struct arena *arena, const struct manifest *manifest)
{
	autobuf struct buf text = {0};
	strv names = {0};

	vec_each (line, &manifest->other_lines)
		buf_printf(&text, "%s\n", *line);
	map_each (entry, &manifest->entries)
		vec_push(arena, &names, entry->key);
	strv_sort(&names);
	vec_each (name, &names) {
		const struct entry *entry = map_get(&manifest->entries, *name);

		buf_printf(&text, "%s\n", entry->line);
	}
	return buf_copy(arena, &text);
}
