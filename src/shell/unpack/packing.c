// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/unpack/packing.h"

#include "util/alloc.h"
#include "util/path.h"
#include "util/str.h"

#include <archive_entry.h>
#include <ctype.h>

#define ARCHIVES ".jar .rar .RAR .lha .LHa .LHA .lzh .a .deb .7z .7Z"
#define COMPRESSIONS ".gz .Z .z .bz2 .xz .lzma .lz .zst"
// These two are in any case.
#define TARBALLS ".tar .tgz .taz .tz .tbz .tbz2 .tb2 .tz2 .txz .tlz .tlzma .tlz4 .tzo .tzst .zip"
#define AFTER_TAR ".gz .gzip .z .bz .bz2 .bzip2 .xz .lzma .lz .lz4 .lzo .zst .zstd"
// Tarballs that another program takes whole.
#define PACKAGES ".apk .box .crate .gem .ipk .mpk .ova .pkg .xbps"
// What is left of a URL that has no file's name.
#define SCRIPTS ".asp .aspx .cgi .jsp .php"

static const char *ending_of(const char *name)
{
	const char *dot = strrchr(name, '.');

	return dot ? dot : ".";
}

enum packing packing_of_name(struct arena *arena, const char *name)
{
	char *lower = arena_strdup(arena, name);

	for (char *at = lower; *at; at++)
		*at = (char)tolower((unsigned char)*at);

	const char *ending = ending_of(lower);

	if (has_word(ARCHIVES, ending_of(name)) || has_word(TARBALLS, ending) ||
	    (has_word(AFTER_TAR, ending) &&
	     ends_with(lower, arena_printf(arena, ".tar%s", ending))))
		return PACKING_ARCHIVE;
	return has_word(COMPRESSIONS, ending_of(name)) ? PACKING_COMPRESSED : PACKING_NONE;
}

struct archive *packing_reader(enum packing packing)
{
	struct archive *reader = archive_read_new();

	if (!reader)
		out_of_memory();
	if (packing != PACKING_NONE)
		archive_read_support_filter_all(reader);
	if (packing != PACKING_ARCHIVE) {
		archive_read_support_format_raw(reader);
		return reader;
	}
	// Not "all": an mtree file names files elsewhere to take the content from.
	archive_read_support_format_tar(reader);
	archive_read_support_format_zip(reader);
	archive_read_support_format_7zip(reader);
	archive_read_support_format_ar(reader);
	archive_read_support_format_cpio(reader);
	archive_read_support_format_lha(reader);
	archive_read_support_format_rar(reader);
	archive_read_support_format_rar5(reader);
	return reader;
}

// As in "download", "v1.2", "1.0-rc1" or "get.php?id=3".
static bool says_nothing(const char *name)
{
	const char *ending = ending_of(name);

	return !isalpha((unsigned char)ending[1]) || !made_of(ending + 1, LETTERS DIGITS) ||
	       has_word(SCRIPTS, ending);
}

struct disguise packing_see_through(const char *path, enum packing named, bool unasked)
{
	const char *name = path_base(path);
	struct archive *reader = packing_reader(PACKING_ARCHIVE);
	struct archive_entry *entry;
	struct disguise disguise = {0};

	if (archive_read_open_filename(reader, path, 16 << 10) >= ARCHIVE_WARN) {
		int result = archive_read_next_header(reader, &entry);
		int format = archive_format(reader) & ARCHIVE_FORMAT_BASE_MASK;

		disguise.is_archive = result == ARCHIVE_OK || result == ARCHIVE_WARN;
		disguise.is_compressed = archive_filter_code(reader, 0) != ARCHIVE_FILTER_NONE;
		if (unasked && format == ARCHIVE_FORMAT_TAR)
			disguise.is_archive &= !has_word(PACKAGES, ending_of(name));
		else if (unasked)
			disguise.is_archive &= format == ARCHIVE_FORMAT_ZIP && says_nothing(name);
		// The name of initrd.cpio.gz or libx.a.xz does not mislead.
		else if (named == PACKING_COMPRESSED && disguise.is_compressed)
			disguise.is_archive &= format == ARCHIVE_FORMAT_TAR;
	}
	archive_read_free(reader);
	return disguise;
}
