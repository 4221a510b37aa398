// SPDX-License-Identifier: GPL-2.0-or-later
// Which parts of a system a sandbox shows.
#include "kernel.h"
#include "sandbox.h"
#include "text.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <string.h>

static const struct part {
	const char *folder;
	const char *names; // patterns, with a space between them
	bool keeps_links;
	bool only_of_root;
} parts[] = {
	// /usr is shown child by child, so that a policy can add names to it.
	{"/usr", "*", .keeps_links = true},
	{"", "bin sbin lib lib32 lib64 libx32", .keeps_links = true},
	// What toolchains need from /etc and /var. The rest stays hidden because even a file that
	// all may read, such as pip.conf, npmrc or gitconfig, can hold a password.
	{"/etc",
         "alternatives ld.so.cache ld.so.conf ld.so.conf.d ld-*.path ld-*.cache os-release "
         "debian_version services protocols shells locale.alias mime.types magic terminfo "
         "ca-certificates crypto-policies perl python[23]* java java-* mono R clang fpc*.cfg "
         "gnucobol ocamlfind.conf fonts xml sgml texmf groff asciidoc ImageMagick-*"},
	{"/etc/ssl", "certs cert.pem openssl.cnf"},
	{"/etc/pki", "ca-trust java"},
	{"/etc/pki/tls", "certs cert.pem openssl.cnf"},
	{"/etc/maven", "m2.conf logging"},
	{"/var/lib", "texmf ghc sgml-base"},
	// Images keep toolchains in /opt, and Exherbo its alternatives in env.d.
	{"/opt", "*", .keeps_links = true, .only_of_root = true},
	{"/etc", "env.d", .only_of_root = true},
};

struct search {
	int root; // or AT_FDCWD
	sandbox_path_visitor *visit;
	void *context;
};

static int open_path(const struct search *search, const char *path, int flags)
{
	return search->root == AT_FDCWD ? open(path, flags | O_CLOEXEC)
	                                : kernel_open_in_root(search->root, path, flags);
}

static void offer(const struct search *search, const struct part *part, int folder,
                  const char *name)
{
	FREED char *path = sandbox_format("%s/%s", part->folder, name);
	char link[PATH_MAX] = "";
	if (part->keeps_links && readlinkat(folder, name, link, sizeof link - 1) > 0) {
		search->visit(search->context, path, link);
		return;
	}
	CLOSED int found = open_path(search, path, O_PATH);
	if (found >= 0) {
		search->visit(search->context, path, NULL);
	}
}

static int compare_names(const void *first, const void *second)
{
	return strcmp(*(char *const *)first, *(char *const *)second);
}

// In sorted order, whatever the disk's is.
static void offer_matches(const struct search *search, const struct part *part, int folder,
                          const char *pattern)
{
	int fd = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	DIR *listing = fd < 0 ? NULL : fdopendir(fd);
	if (!listing) {
		close_keeping_errno(&fd);
		return;
	}
	char **names = NULL;
	size_t count = 0;
	for (const struct dirent *entry; (entry = readdir(listing));) {
		if (fnmatch(pattern, entry->d_name, FNM_PERIOD) == 0) {
			names = sandbox_resize(names, count + 1, sizeof *names);
			names[count++] = sandbox_format("%s", entry->d_name);
		}
	}
	closedir(listing);
	if (count > 1) {
		qsort(names, count, sizeof *names, compare_names);
	}
	for (size_t i = 0; i < count; i++) {
		offer(search, part, folder, names[i]);
		free(names[i]);
	}
	free(names);
}

static void search_part(const struct search *search, const struct part *part)
{
	CLOSED int folder =
		open_path(search, *part->folder ? part->folder : "/", O_PATH | O_DIRECTORY);
	FREED char *names = sandbox_format("%s", part->names);
	char *rest = names;
	for (const char *name; folder >= 0 && (name = strsep(&rest, " "));) {
		(strchr(name, '*') ? offer_matches : offer)(search, part, folder, name);
	}
}

bool sandbox_system_paths(const char *root, sandbox_path_visitor *visit, void *context)
{
	CLOSED int top = root ? open(root, O_PATH | O_DIRECTORY | O_CLOEXEC) : -1;
	if (root && top < 0) {
		return false;
	}
	const struct search search = {root ? top : AT_FDCWD, visit, context};
	for (size_t i = 0; i < COUNT_OF(parts); i++) {
		if (root || !parts[i].only_of_root) {
			search_part(&search, &parts[i]);
		}
	}
	return true;
}
