// SPDX-License-Identifier: GPL-2.0-or-later
// Hashes as hexadecimal text, through OpenSSL.
#pragma once

#include "util/error.h"

struct sha256 {
	char hex[65];
};

struct sha512 {
	char hex[129];
};

struct md5 {
	char hex[33];
};

enum hash_kind {
	HASH_SHA256,
	HASH_SHA512,
	HASH_MD5, // only where a format asks for it
};

// A hasher starts as {0}, and is ready again after hasher_start().
struct hasher {
	struct evp_md_ctx_st *context;
};

void hasher_start(struct hasher *hasher, enum hash_kind kind);
void hasher_add(struct hasher *hasher, const void *bytes, size_t size);
// Adds the text with its NUL, so that the borders between fields count.
void hasher_add_field(struct hasher *hasher, const char *text);
MUST_CHECK struct error *hasher_add_fd(struct hasher *hasher, int fd, const char *name);
// `hex` is the member of the struct for that kind.
void hasher_finish(struct hasher *hasher, char *hex);
void hasher_free(struct hasher *hasher);
#define autohasher CLEANUP(hasher_free)

struct sha256 sha256_of(const void *bytes, size_t size);
// False if the text, which may be NULL, is not such a hash.
MUST_CHECK bool sha256_parse(const char *text, struct sha256 *hash);
MUST_CHECK struct error *sha256_fd(int fd, const char *name, struct sha256 *hash);
MUST_CHECK struct error *sha256_file(const char *path, struct sha256 *hash);
