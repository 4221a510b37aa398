// SPDX-License-Identifier: GPL-2.0-or-later
#include "util/hash.h"

#include "util/file.h"

#include <fcntl.h>
#include <openssl/evp.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static const char *const names[] = {
	[HASH_SHA256] = "SHA256", [HASH_SHA512] = "SHA512", [HASH_MD5] = "MD5"};

static void check(int success)
{
	if (!success) {
		fputs("exbuild: error: OpenSSL cannot compute a hash\n", stderr);
		_exit(1);
	}
}

// Looking an algorithm up costs more than hashing a small file, so it is done once.
static const EVP_MD *algorithm(enum hash_kind kind)
{
	static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
	static const EVP_MD *fetched[ARRAY_SIZE(names)];

	pthread_mutex_lock(&mutex);
	if (!fetched[kind]) {
		OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT |
		                            OPENSSL_INIT_NO_ADD_ALL_CIPHERS |
		                            OPENSSL_INIT_NO_ADD_ALL_DIGESTS |
		                            OPENSSL_INIT_NO_LOAD_CRYPTO_STRINGS,
		                    NULL);
#if OPENSSL_VERSION_NUMBER >= 0x30000000
		fetched[kind] = EVP_MD_fetch(NULL, names[kind], NULL);
#else
		fetched[kind] = kind == HASH_SHA256   ? EVP_sha256()
		                : kind == HASH_SHA512 ? EVP_sha512()
		                                      : EVP_md5();
#endif
	}
	pthread_mutex_unlock(&mutex);
	check(fetched[kind] != NULL);
	return fetched[kind];
}

void hasher_start(struct hasher *hasher, enum hash_kind kind)
{
	const EVP_MD *digest = algorithm(kind);

	if (!hasher->context && !(hasher->context = EVP_MD_CTX_new()))
		out_of_memory();
	check(EVP_DigestInit_ex(hasher->context, digest, NULL));
}

void hasher_add(struct hasher *hasher, const void *bytes, size_t size)
{
	check(EVP_DigestUpdate(hasher->context, bytes, size));
}

void hasher_add_field(struct hasher *hasher, const char *text)
{
	hasher_add(hasher, text, strlen(text) + 1);
}

struct error *hasher_add_fd(struct hasher *hasher, int fd, const char *name)
{
	autobuf struct buf block = {0};
	ssize_t count;

	buf_reserve(&block, 64 << 10);
	while ((count = read_some(fd, &block)) > 0) {
		hasher_add(hasher, block.data, block.size);
		buf_resize(&block, 0);
	}
	return count < 0 ? error_errno("cannot read %s", name) : NULL;
}

void hasher_finish(struct hasher *hasher, char *hex)
{
	unsigned char digest[EVP_MAX_MD_SIZE];
	unsigned size = 0;

	check(EVP_DigestFinal_ex(hasher->context, digest, &size));
	for (unsigned i = 0; i < size; i++) {
		*hex++ = "0123456789abcdef"[digest[i] >> 4];
		*hex++ = "0123456789abcdef"[digest[i] & 15];
	}
	*hex = '\0';
}

void hasher_free(struct hasher *hasher)
{
	EVP_MD_CTX_free(hasher->context);
	hasher->context = NULL;
}

struct sha256 sha256_of(const void *bytes, size_t size)
{
	autohasher struct hasher hasher = {0};
	struct sha256 hash;

	hasher_start(&hasher, HASH_SHA256);
	hasher_add(&hasher, bytes, size);
	hasher_finish(&hasher, hash.hex);
	return hash;
}

struct error *sha256_fd(int fd, const char *name, struct sha256 *hash)
{
	autohasher struct hasher hasher = {0};

	hasher_start(&hasher, HASH_SHA256);
	TRY(hasher_add_fd(&hasher, fd, name));
	hasher_finish(&hasher, hash->hex);
	return NULL;
}

struct error *sha256_file(const char *path, struct sha256 *hash)
{
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC);

	return fd < 0 ? error_errno("cannot open %s", path) : sha256_fd(fd, path, hash);
}

bool sha256_parse(const char *text, struct sha256 *hash)
{
	if (!text || strlen(text) + 1 != sizeof(hash->hex) ||
	    text[strspn(text, "0123456789abcdef")])
		return false;
	memcpy(hash->hex, text, sizeof(hash->hex));
	return true;
}
