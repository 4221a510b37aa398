// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/toolchain.h"

#include "host/tools.h"
#include "util/file.h"
#include "util/path.h"
#include "util/self.h"
#include "util/str.h"

#include <elf.h>
#include <fcntl.h>
#include <gnu/libc-version.h>
#include <sys/stat.h>
#include <unistd.h>

#define COMMON_TOOLS "cc c++ gcc g++ as ld ar strip make"

static const struct {
	const char *exlib, *tools;
} special_tools[] = {
	{"autotools", "autoconf automake libtoolize"},
	{"cargo", "cargo rustc"},
	{"cmake", "cmake"},
	{"go", "go"},
	{"lua", "lua lua5.1 lua5.2 lua5.3 lua5.4 lua5.5"},
	{"meson", "meson"},
	{"perl-module", "perl"},
	{"php-pecl", "php-config"},
	{"python", "python3"},
	{"qmake", "qmake qmake6"},
	{"scons", "scons"},
	{"setup-py", "python3"},
	{"vala", "valac"},
	{"zpkg", "python3"},
};

// Compilers are too large to read on every run. The start of an ELF file holds its build id,
// which the linker made from all the rest.
static void add_program(struct hasher *hasher, const char *path)
{
	autoclose int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char start[8 << 10];
	struct stat status;

	if (fd < 0 || fstat(fd, &status) < 0 || !S_ISREG(status.st_mode))
		return;

	ssize_t count = read(fd, start, sizeof(start));

	if (count <= 0)
		return;
	hasher_add(hasher, &status.st_size, sizeof(status.st_size));
	hasher_add(hasher, start, (size_t)count);
	if (count < SELFMAG || memcmp(start, ELFMAG, SELFMAG) != 0)
		error_free(hasher_add_fd(hasher, fd, path));
}

// Every program of that name counts, since a wrapper may call the next one.
static const char *identify(struct arena *arena, const strv *folders, const char *name)
{
	autoarena struct arena scratch = {0};
	autohasher struct hasher hasher = {0};
	struct sha256 hash;

	hasher_start(&hasher, HASH_SHA256);
	if (*name == '/')
		add_program(&hasher, name);
	else
		vec_each (folder, folders)
			add_program(&hasher, path_join(&scratch, *folder, name));
	hasher_finish(&hasher, hash.hex);
	return arena_strdup(arena, hash.hex);
}

// Adds those of the tools that the key lacks.
static void add_tools(struct arena *arena, struct toolchain *toolchain, const char *names,
                      key_parts *key)
{
	autoarena struct arena scratch = {0};
	strv list = strv_words(&scratch, names);

	vec_each (name, &list) {
		struct key_part *part = map_get(&toolchain->tools, *name);
		bool present = false;

		if (!part) {
			part = arena_new(arena, struct key_part);
			part->name = arena_printf(arena, "the toolchain's %s", *name);
			part->value = identify(arena, &toolchain->folders, *name);
			map_put(arena, &toolchain->tools, arena_strdup(arena, *name), part);
		}
		vec_each (other, key)
			present |= other->name == part->name;
		if (!present)
			vec_push(arena, key, *part);
	}
}

void toolchain_add_special(struct arena *arena, struct toolchain *toolchain,
                           const struct recipe *recipe, key_parts *key)
{
	vec_each (exlib, &recipe->exlibs)
		for (size_t i = 0; i < ARRAY_SIZE(special_tools); i++)
			if (streq(exlib->name, special_tools[i].exlib))
				add_tools(arena, toolchain, special_tools[i].tools, key);
}

// Each folder once, since /bin is often /usr/bin.
static strv search_folders(struct arena *arena, const struct settings *settings)
{
	strv listed = host_tool_folders(arena, settings), folders = {0};

	vec_each (folder, &listed) {
		autofree char *real = realpath(*folder, NULL);

		if (real)
			strv_add_once(arena, &folders, arena_strdup(arena, real));
	}
	return folders;
}

struct error *toolchain_open(struct arena *arena, const struct workspace *workspace,
                             struct toolchain *toolchain)
{
	static const char *const chosen_by[] = {"CC", "CXX", "LD"};
	struct sha256 phases;

	*toolchain = (struct toolchain){.folders = search_folders(arena, workspace->settings)};
	toolchain->packer = identify(arena, &toolchain->folders, self_executable());
	add_tools(arena, toolchain, COMMON_TOOLS, &toolchain->common);
	for (size_t i = 0; i < ARRAY_SIZE(chosen_by); i++)
		add_tools(arena, toolchain, map_get(&workspace->profile.variables, chosen_by[i]),
		          &toolchain->common);
	key_add(arena, &toolchain->common, "the toolchain's C library", gnu_get_libc_version());
	TRY(self_phases_digest(&phases));
	key_add_hash(arena, &toolchain->common, "exbuild", phases);
	return NULL;
}
