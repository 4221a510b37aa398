// SPDX-License-Identifier: GPL-2.0-or-later
// What the steps of the scan share. Nothing outside src/image includes this.
#pragma once

#include "image/image.h"

// One thread's view of the scan.
struct scanner {
	struct arena *arena; // lives as long as the image
	const struct image_input *input;
	struct image *image;
	strv audit;
};

// Adds a line about a file to the audit.
PRINTF(3, 4)
void scanner_note(struct scanner *scanner, const struct image_file *file, const char *format, ...);

// Fills image->files from the disk, with flat paths, and sets image->refusal. Adds every entry's
// path, mode and target to the digest.
MUST_CHECK struct error *scan_entries(struct scanner *scanner, struct hasher *digest);
// NULL if a package may install this path of the standard layout.
MUST_CHECK struct error *scan_check_permitted(const struct build_facts *facts, const char *origin);

// Where a path that a file names lies in the flat prefix, or NULL if it is the host's. A relative
// path starts at the file's folder.
const char *scan_resolve(struct arena *arena, const struct image *image,
                         const struct image_file *file, const char *path);

void relocate_symlink(struct scanner *scanner, struct image_file *file);
// These three set the file's splice if it needs one.
MUST_CHECK struct error *relocate_elf(struct scanner *scanner, struct image_file *file, int fd);
void relocate_shebang(struct scanner *scanner, struct image_file *file, const char *head);
MUST_CHECK struct error *relocate_build_settings(struct scanner *scanner, struct image_file *file,
                                                 int fd);

// Reads the relocated content once: for its size and hash, the uses of EXPREFIX, and the audit.
MUST_CHECK struct error *scan_content(struct scanner *scanner, struct image_file *file, int fd);

// Whether a path may go on with this character, as far as text around it can tell.
bool is_path_character(char character);
// Whether an absolute path starts at `at`, and not a later part of one.
bool starts_path(const char *text, const char *at);
