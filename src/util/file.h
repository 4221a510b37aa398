// SPDX-License-Identifier: GPL-2.0-or-later
// Reading files, untrusted ones too, and writing them whole or not at all.
#pragma once

#include "util/arena.h"
#include "util/buf.h"
#include "util/error.h"
#include "util/limit.h"

#include <sys/types.h>

// `name` is for messages.
MUST_CHECK struct error *write_all(int fd, const void *bytes, size_t size, const char *name);
// Appends what one read gives. Returns its count, 0 at the end, or -1 with errno.
ssize_t read_some(int fd, struct buf *buf);
// Appends all up to the end.
MUST_CHECK struct error *read_all(int fd, struct buf *buf, const char *name);
// The same for an untrusted file, which must be a regular one within the limit. Name it in the
// error.
MUST_CHECK struct error *read_limited(int fd, struct buf *buf, enum limit limit);
MUST_CHECK struct error *copy_fd(int from, int to, const char *name);

// True for a dangling symlink too.
bool file_exists(const char *path);
// For our own files and the caller's. The error's code is ENOENT if there is none.
MUST_CHECK struct error *file_read(const char *path, struct buf *buf);

// Like openat(), but no ".." or symlink leads out of the folder: that fails with EXDEV.
int open_beneath(int folder, const char *path, int flags);
// Like openat(), but as if the folder were /: that is where ".." and absolute links end.
int open_in_root(int folder, const char *path, int flags);
// Where an open file really is below an open folder: "" for the folder itself, or NULL.
const char *path_below_fd(struct arena *arena, int folder, int fd);
// Reads a regular file of an untrusted folder, up to LIMIT_FILE_SIZE. The error's code is ENOENT
// if there is none.
MUST_CHECK struct error *file_read_beneath(const char *root, const char *path, struct buf *buf);
// The same through text_decode(). *text is NULL if there is no such file.
MUST_CHECK struct error *file_read_text(struct arena *arena, const char *root, const char *path,
                                        const char **text);
// The same for a file without comments, which must be UTF-8 throughout.
MUST_CHECK struct error *file_read_utf8(struct arena *arena, const char *root, const char *path,
                                        const char **text);

// A file under a temporary name beside its own, until it is committed. Starts as NEW_FILE.
struct new_file {
	int fd;
	char *path, *temporary;
};
#define NEW_FILE ((struct new_file){.fd = -1})
// How the temporary names start, for those who sweep up after a killed process.
#define NEW_FILE_PREFIX ".exbuild-new."

// Makes the folder if need be. The umask does not change the mode.
MUST_CHECK struct error *new_file_open(struct new_file *file, const char *path, mode_t mode);
MUST_CHECK struct error *new_file_commit(struct new_file *file);
void new_file_discard(struct new_file *file);
#define autodiscard CLEANUP(new_file_discard)
// All three steps, with mode 0644.
MUST_CHECK struct error *file_write(const char *path, const void *bytes, size_t size);

// For our own files. The copy has mode 0644, and appears whole or not at all.
MUST_CHECK struct error *file_copy(const char *from, const char *to);

// For what can be made again, without waiting for the disk. As with file_write(), other processes
// see the old content or the new. But after a power cut the file may be empty.
MUST_CHECK struct error *file_write_lightly(const char *path, const void *bytes, size_t size);

// Swaps two names in one step. Not every file system can; errno has the cause of a false.
bool file_exchange(const char *one, const char *other);

// The target of a symlink in an open folder, or NULL with errno.
const char *link_target(struct arena *arena, int folder, const char *name);
