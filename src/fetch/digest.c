// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/digest.h"

#include "util/buf.h"
#include "util/hash.h"
#include "util/str.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
	BLOCK_SIZE = 256 << 10,
	PAGE_START_SIZE = 1024
};

struct error *digest_compute(struct arena *arena, int fd, const char *name, struct digest *digest)
{
	autohasher struct hasher short_hasher = {0}, long_hasher = {0};
	autofree char *block = xmalloc(BLOCK_SIZE);
	struct sha256 *sha256 = arena_new(arena, struct sha256);
	struct sha512 *sha512 = arena_new(arena, struct sha512);
	ssize_t count;

	*digest = (struct digest){.sha256 = sha256->hex, .sha512 = sha512->hex};
	hasher_start(&short_hasher, HASH_SHA256);
	hasher_start(&long_hasher, HASH_SHA512);
	while ((count = TEMP_FAILURE_RETRY(pread(fd, block, BLOCK_SIZE, (off_t)digest->size))) >
	       0) {
		hasher_add(&short_hasher, block, (size_t)count);
		hasher_add(&long_hasher, block, (size_t)count);
		digest->size += (uint64_t)count;
	}
	if (count < 0)
		return error_errno("cannot read %s", name);
	hasher_finish(&short_hasher, sha256->hex);
	hasher_finish(&long_hasher, sha512->hex);
	return NULL;
}

static struct error *compare(const char *kind, const char *found, const char *expected)
{
	if (!*expected || streq(found, expected))
		return NULL;
	return error_new("wrong checksum: its %s is %s, but the Manifest says %s", kind, found,
	                 expected);
}

static struct error *verify(int fd, const char *name, const struct digest *expected)
{
	autoarena struct arena scratch = {0};
	struct digest found;
	struct stat status;

	if (fstat(fd, &status) < 0)
		return error_errno("cannot read %s", name);
	if ((uint64_t)status.st_size != expected->size)
		return error_new("wrong size: it has %jd bytes, but the Manifest says %" PRIu64,
		                 (intmax_t)status.st_size, expected->size);
	TRY(digest_compute(&scratch, fd, name, &found));
	TRY(compare("SHA256", found.sha256, expected->sha256));
	return compare("SHA512", found.sha512, expected->sha512);
}

struct error *digest_verify(int fd, const char *name, const struct digest *expected)
{
	struct error *error = verify(fd, name, expected);

	if (error && is_stray_web_page(fd, name))
		return error_wrap(error, "it is a web page, not the file");
	return error;
}

static bool may_hold_html(const char *name)
{
	static const char *const parts[] = {".htm", ".xhtml", ".shtml", ".php", ".tpl", ".tmpl"};
	const char *suffix = strrchr(name, '.');

	for (size_t i = 0; suffix && i < ARRAY_SIZE(parts); i++)
		if (strncasecmp(suffix, parts[i], strlen(parts[i])) == 0)
			return true;
	return false;
}

// Skips white space, comments and an XML declaration.
static const char *first_element(const char *text)
{
	for (;;) {
		text += strspn(text, WHITE_SPACE);

		const char *closer = starts_with(text, "<!--") ? "-->" : "?>";
		const char *end = strstr(text, closer);

		if (!end || !(starts_with(text, "<!--") || starts_with(text, "<?xml")))
			return text;
		text = end + strlen(closer);
	}
}

bool is_stray_web_page(int fd, const char *name)
{
	static const char *const openers[] = {"<!doctype html", "<html", "<head>", "<body",
	                                      "<meta "};
	char start[PAGE_START_SIZE + 1] = "";

	if (may_hold_html(name) || pread(fd, start, PAGE_START_SIZE, 0) <= 0)
		return false;

	const char *after_mark = skip_prefix(start, "\xef\xbb\xbf");
	const char *text = first_element(after_mark ? after_mark : start);

	for (size_t i = 0; i < ARRAY_SIZE(openers); i++)
		if (strncasecmp(text, openers[i], strlen(openers[i])) == 0)
			return true;
	return false;
}
