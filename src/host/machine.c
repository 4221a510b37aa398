// SPDX-License-Identifier: GPL-2.0-or-later
#include "host/machine.h"

#include "host/files.h"
#include "syntax/elf.h"
#include "util/path.h"
#include "util/str.h"

#include <elf.h>
#include <fnmatch.h>
#include <sys/utsname.h>
#include <unistd.h>

// Here the cpu is a pattern, for uname -m and for the first part of a triplet.
static const struct machine machines[] = {
	{"x86_64", "amd64", "x86_64-pc-linux-gnu", "linux-64", "amd64", "amd64", "amd64", "amd64"},
	{"i?86", "x86", "i686-pc-linux-gnu", "linux-32", "i386", "x86", "i686", "386"},
	{"aarch64", "armv8", "aarch64-unknown-linux-gnu", "linux-aarch64", "arm64", "aarch64",
         .oci = "arm64"},
	{"armv[78]*", "armv7", "armv7-unknown-linux-gnueabihf", "linux-armv7l", "armhf", "armv7",
         "armv7l", "arm"},
	{"arm*", "arm", "arm-unknown-linux-gnueabi", .oci = "arm"},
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
	if (!machine.oci)
		machine.oci = machine.platform;
	return machine;
}

// Either library may be installed beside the other, so the shell's own decides. A static shell
// tells nothing.
static bool root_has_musl(void)
{
	autoarena struct arena scratch = {0};
	autoclose int fd = host_open("/bin/sh");
	const struct elf_facts *shell = fd < 0 ? NULL : elf_read_links(&scratch, fd);

	if (shell && shell->loader)
		return starts_with(path_base(shell->loader), "ld-musl-");

	strv names = host_list(&scratch, "/lib");

	vec_each (name, &names)
		if (starts_with(*name, "ld-musl-"))
			return true;
	return false;
}

struct machine machine_of_host(struct arena *arena)
{
	struct utsname system = {0};

	uname(&system);

	struct machine machine = machine_of(arena, system.machine);

	if (host_root() && root_has_musl())
		machine.triplet = str_replace(arena, machine.triplet, "-gnu", "-musl");
	return machine;
}

const char *machine_of_program(struct arena *arena, int fd)
{
	static const struct {
		unsigned number;
		const char *name;
	} names[] = {
		{EM_X86_64, "x86-64"}, {EM_386, "x86"},     {EM_AARCH64, "aarch64"},
		{EM_ARM, "arm"},       {EM_PPC64, "ppc64"}, {EM_RISCV, "riscv"},
		{EM_S390, "s390"},
	};
	// Both classes start alike.
	const size_t at = offsetof(Elf32_Ehdr, e_machine);
	unsigned char start[sizeof(Elf32_Ehdr)];

	if (pread(fd, start, sizeof(start), 0) != sizeof(start) ||
	    memcmp(start, ELFMAG, SELFMAG) != 0)
		return NULL;

	bool big = start[EI_DATA] == ELFDATA2MSB;
	unsigned number = (unsigned)start[at + !big] << 8 | start[at + big];
	const char *name = arena_printf(arena, "machine %u", number);

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].number == number)
			name = names[i].name;
	return arena_printf(arena, "%d-bit %s%s", start[EI_CLASS] == ELFCLASS64 ? 64 : 32,
	                    big ? "big-endian " : "", name);
}

const char *machine_known_platform(size_t index)
{
	return index < ARRAY_SIZE(machines) ? machines[index].platform : NULL;
}
