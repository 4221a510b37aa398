// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/runtime.h"

#include "binary/elf.h"
#include "shell/protocol.h"
#include "util/file.h"
#include "util/path.h"
#include "util/self.h"
#include "util/str.h"

#include <fcntl.h>
#include <link.h>
#include <sys/auxv.h>
#include <unistd.h>

#define LIBRARIES RUNTIME "/lib"
// From here $ORIGIN/../lib holds for a program that starts itself again, as make does, and
// $ORIGIN/../../lib does not lead to the system's libraries.
#define PROGRAMS RUNTIME "/libexec"
#define LOADER RUNTIME "/loader"

struct runtime {
	struct arena *arena;
	sandbox_mounts *mounts;
	// What exbuild has loaded.
	const char *loader, *sanitizer;
	strv libraries;
};

static int note_object(struct dl_phdr_info *object, size_t size, void *context)
{
	struct runtime *runtime = context;
	const char *path = arena_strdup(runtime->arena, object->dlpi_name);

	(void)size;
	if (object->dlpi_addr == getauxval(AT_BASE))
		runtime->loader = path;
	else if (strchr(path, '/'))
		vec_push(runtime->arena, &runtime->libraries, path);
	// An instrumented builtin needs the sanitizer's runtime in bash from the start.
	if (starts_with(path_base(path), "libasan."))
		runtime->sanitizer = path_join(runtime->arena, LIBRARIES, path_base(path));
	return 0;
}

static int is_private(struct dl_phdr_info *object, size_t size, void *context)
{
	const char *path = object->dlpi_name;

	(void)size;
	(void)context;
	// musl names the program too.
	return strchr(path, '/') && strstr(path_base(path), ".so") && !starts_with(path, "/usr/") &&
	       !starts_with(path, "/lib");
}

bool runtime_is_private(void)
{
	return dl_iterate_phdr(is_private, NULL);
}

static const struct elf_facts *links_of(struct arena *arena, const char *path)
{
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC);

	return fd < 0 ? NULL : elf_read_links(arena, fd);
}

bool runtime_has_own_libraries(const char *program)
{
	autoarena struct arena scratch = {0};
	const struct elf_facts *elf = links_of(&scratch, program);

	return elf && elf->runpath && elf->needed.n;
}

static bool is_shown(const struct runtime *runtime, const char *inside)
{
	vec_each (mount, runtime->mounts)
		if (streq(mount->target, inside))
			return true;
	return false;
}

static void show(struct runtime *runtime, const char *path, const char *inside)
{
	if (!is_shown(runtime, inside))
		vec_push(runtime->arena, runtime->mounts,
		         (struct sandbox_mount){SANDBOX_READ, path, inside});
}

static void show_library(struct runtime *runtime, const char *path)
{
	show(runtime, path, path_join(runtime->arena, LIBRARIES, path_base(path)));
}

static struct error *show_loader(struct runtime *runtime)
{
	dl_iterate_phdr(note_object, runtime);
	if (!runtime->loader || !*runtime->loader)
		return error_new("cannot tell which loader started exbuild");
	show(runtime, runtime->loader, LOADER);
	return NULL;
}

// Beside those that exbuild has loaded, unless the file that needs it says otherwise.
static const char *find_library(const struct runtime *runtime, const char *runpath,
                                const char *soname)
{
	struct arena *arena = runtime->arena;
	strv folders = strv_split(arena, runpath ? runpath : "", ':'),
	     usual = strv_words(arena, "/usr/local/lib /usr/lib64 /usr/lib /lib64 /lib");

	vec_each (library, &runtime->libraries)
		strv_add_once(arena, &folders, path_folder(arena, *library));
	strv_extend(arena, &folders, &usual);
	vec_each (folder, &folders)
		if (**folder == '/' && access(path_join(arena, *folder, soname), F_OK) == 0)
			return path_join(arena, *folder, soname);
	return NULL;
}

static struct error *show_needs(struct runtime *runtime, const char *path)
{
	struct arena *arena = runtime->arena;
	const struct elf_facts *elf = links_of(arena, path);

	if (!elf)
		return error_new(
			"%s is not linked dynamically, so it cannot be brought into the sandbox",
			path);

	const char *runpath =
		elf->runpath ? str_replace(arena, elf->runpath, "$ORIGIN", path_folder(arena, path))
			     : NULL;

	vec_each (soname, &elf->needed) {
		// musl's loader is its C library too.
		if (is_shown(runtime, path_join(arena, LIBRARIES, *soname)) ||
		    streq(*soname, path_base(runtime->loader)) ||
		    starts_with(*soname, "libc.musl") || streq(*soname, "libc.so"))
			continue;

		const char *library = find_library(runtime, runpath, *soname);

		if (!library)
			return error_new("cannot find %s, which %s needs", *soname, path);
		show_library(runtime, library);
		TRY(show_needs(runtime, library));
	}
	return NULL;
}

struct error *runtime_show(struct arena *arena, sandbox_mounts *mounts, const strv *modules)
{
	struct runtime runtime = {arena, mounts};
	strv locales = strv_words(arena, "/usr/lib/locale/C.utf8 /usr/lib/locale/C.UTF-8");

	TRY(show_loader(&runtime));
	vec_each (library, &runtime.libraries)
		show_library(&runtime, *library);
	// A module may load a library that exbuild has linked in, such as libarchive.
	vec_each (module, modules) {
		const char *path;

		TRY(self_part(arena, *module, &path));
		TRY(show_needs(&runtime, path));
	}
#if defined(__GLIBC__) && __GLIBC_MINOR__ < 34
	// Before it had them built in, glibc would load the root's.
	strv services = strv_words(arena, "libnss_files.so.2 libnss_dns.so.2 libresolv.so.2");

	vec_each (name, &services) {
		const char *path = find_library(&runtime, NULL, *name);

		if (path)
			show_library(&runtime, path);
	}
#endif
	vec_each (locale, &locales)
		if (access(*locale, F_OK) == 0)
			show(&runtime, *locale, RUNTIME_LOCALES "/C.utf8");
	return NULL;
}

struct error *runtime_show_program(struct arena *arena, sandbox_mounts *mounts, const char *program,
                                   const char *inside, strv *command)
{
	struct runtime runtime = {arena, mounts};
	const char *file = path_join(arena, PROGRAMS, path_base(inside));
	// $ORIGIN is where the file lies, not a link to it.
	autofree char *real = realpath(program, NULL);

	if (!real)
		return error_errno("cannot find %s", program);
	TRY(show_loader(&runtime));
	TRY(show_needs(&runtime, real));
	show(&runtime, arena_strdup(arena, real), file);
	*command = strv_words(arena, LOADER " --library-path " LIBRARIES);
	if (runtime.sanitizer && is_shown(&runtime, runtime.sanitizer)) {
		vec_push(arena, command, "--preload");
		vec_push(arena, command, runtime.sanitizer);
	}
	vec_push(arena, command, file);

	const char *script =
		arena_printf(arena, "#!/bin/sh\nexec %s \"$@\"\n", strv_join(arena, command, " "));

	vec_push(arena, mounts, (struct sandbox_mount){SANDBOX_FILE, script, inside});
	return NULL;
}
