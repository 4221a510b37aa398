// SPDX-License-Identifier: GPL-2.0-or-later
#include "host/machine.h"

#include "util/str.h"

#include <fnmatch.h>
#include <sys/utsname.h>

// Here the cpu is a pattern, for uname -m and for the first part of a triplet.
static const struct machine machines[] = {
	{"x86_64", "amd64", "x86_64-pc-linux-gnu", "linux-64", "amd64", "amd64", "amd64"},
	{"i?86", "x86", "i686-pc-linux-gnu", "linux-32", "i386", "x86", "i686"},
	{"aarch64", "armv8", "aarch64-unknown-linux-gnu", "linux-aarch64", "arm64", "aarch64"},
	{"armv[78]*", "armv7", "armv7-unknown-linux-gnueabihf", "linux-armv7l", "armhf", "armv7",
         "armv7l"},
	{"arm*", "arm", "arm-unknown-linux-gnueabi"},
	{"p*pc64le", "ppc64le", "powerpc64le-unknown-linux-gnu", "linux-ppc64le", "ppc64el",
         "ppc64le"},
	{"riscv64", "riscv64", "riscv64-unknown-linux-gnu"},
	{"s390x", "s390x", "s390x-ibm-linux-gnu"},
};

static const struct machine *find(const char *cpu)
{
	for (size_t i = 0; i < ARRAY_SIZE(machines); i++)
		if (fnmatch(machines[i].cpu, cpu, 0) == 0)
			return &machines[i];
	return NULL;
}

struct machine machine_of(struct arena *arena, const char *triplet)
{
	// It becomes part of file names.
	const char *cpu = arena_strndup(arena, triplet, strspn(triplet, LETTERS DIGITS "_"));
	const struct machine *known = find(cpu);
	struct machine machine = {cpu, cpu, arena_printf(arena, "%s-unknown-linux-gnu", cpu)};

	if (known)
		machine = *known;
	machine.cpu = cpu;
	if (!machine.conda_subdir) {
		machine.conda_subdir = arena_printf(arena, "linux-%s", cpu);
		machine.debian = machine.egg = cpu;
	}
	if (!machine.mpk)
		machine.mpk = machine.egg;
	return machine;
}

struct machine machine_of_host(struct arena *arena)
{
	struct utsname system = {0};

	uname(&system);
	return machine_of(arena, system.machine);
}

const char *machine_known_platform(size_t index)
{
	return index < ARRAY_SIZE(machines) ? machines[index].platform : NULL;
}
