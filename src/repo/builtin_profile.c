// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/builtin_profile.h"

#include "util/buf.h"
#include "util/str.h"

#include <fnmatch.h>
#include <sys/utsname.h>

static const struct machine {
	const char *pattern; // for uname -m, and for the first part of a triplet
	const char *platform;
	const char *triplet;
} machines[] = {
	{"x86_64", "amd64", "x86_64-pc-linux-gnu"},
	{"i?86", "x86", "i686-pc-linux-gnu"},
	{"aarch64", "armv8", "aarch64-unknown-linux-gnu"},
	{"armv[78]*", "armv7", "armv7-unknown-linux-gnueabihf"},
	{"arm*", "arm", "arm-unknown-linux-gnueabi"},
	{"p*pc64le", "ppc64le", "powerpc64le-unknown-linux-gnu"},
	{"riscv64", "riscv64", "riscv64-unknown-linux-gnu"},
	{"s390x", "s390x", "s390x-ibm-linux-gnu"},
};

static const char defaults[] =
	"FILESYSTEM_LAYOUT=cross\n"
	"CFLAGS='-O2 -pipe'\n"
	"CXXFLAGS='-O2 -pipe'\n"
	"CROSS_COMPILE_TOOLS='AR:ar AS:as CC:cc CPP:cpp CXX:c++ FORTRAN:gfortran LD:ld NM:nm "
	"OBJCOPY:objcopy OBJDUMP:objdump PKG_CONFIG:pkg-config RANLIB:ranlib READELF:readelf'\n"
	"CROSS_COMPILE_FLAGS='CFLAGS CPPFLAGS CXXFLAGS FCFLAGS LDFLAGS'\n";

static const char options[] =
	"*/* SUBOPTIONS: LIBC LINGUAS LUA_ABIS PLATFORM PROVIDERS PYTHON_ABIS RUBY_ABIS TARGETS\n"
	"*/* HIDDEN_SUBOPTIONS: LIBC PLATFORM\n"
	"*/* parts: binaries configuration data development documentation libraries\n"
	"*/* libc: (-glibc) (-musl)\n";

static const struct machine *find_machine(const char *processor)
{
	for (size_t i = 0; i < ARRAY_SIZE(machines); i++)
		if (fnmatch(machines[i].pattern, processor, 0) == 0)
			return &machines[i];
	return NULL;
}

const char *builtin_defaults(struct arena *arena)
{
	struct utsname system = {0};

	uname(&system);

	const struct machine *machine = find_machine(system.machine);

	return arena_printf(arena, "%sCHOST=%s%s\n", defaults,
	                    machine ? machine->triplet : system.machine,
	                    machine ? "" : "-unknown-linux-gnu");
}

const char *platform_of(struct arena *arena, const char *triplet)
{
	const char *processor = arena_strndup(arena, triplet, strcspn(triplet, "-"));
	const struct machine *machine = find_machine(processor);

	return machine ? machine->platform : processor;
}

const char *builtin_options(struct arena *arena, const char *triplet)
{
	autobuf struct buf text = {0};

	buf_puts(&text, options);
	for (size_t i = 0; i < ARRAY_SIZE(machines); i++)
		buf_printf(&text, "*/* platform: (-%s)\n", machines[i].platform);
	buf_printf(&text, "*/* platform: (%s) targets: (%s) libc: (%s)\n",
	           platform_of(arena, triplet), triplet,
	           strstr(triplet, "-musl") ? "musl" : "glibc");
	return buf_copy(arena, &text);
}
