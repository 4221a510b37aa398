// SPDX-License-Identifier: GPL-2.0-or-later
// Making an ELF file find its libraries from wherever the prefix is.
#include "image/elf.h"
#include "image/scan.h"
#include "syntax/prefix.h"
#include "util/buf.h"
#include "util/file.h"
#include "util/path.h"
#include "util/process.h"
#include "util/str.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

struct search_path {
	strv entries;
	strv folders; // the flat folders among them
};

static void add_folder(struct arena *arena, struct search_path *path, const struct image_file *file,
                       const char *flat)
{
	const char *way = prefix_way_to(arena, file->path, flat, "/");

	if (strv_has(&path->folders, flat))
		return;
	vec_push(arena, &path->folders, flat);
	vec_push(arena, &path->entries,
	         streq(way, ".") ? "$ORIGIN" : arena_printf(arena, "$ORIGIN/%s", way));
}

static void add_entry(struct arena *arena, struct search_path *path, const struct image *image,
                      const struct image_file *file, const char *entry)
{
	const char *rest = skip_prefix(entry, "$ORIGIN");
	const char *flat = NULL;

	if (rest || (rest = skip_prefix(entry, "${ORIGIN}"))) {
		const char *way = arena_printf(arena, ".%s", rest);

		flat = scan_resolve(arena, image, file, way);
		if (streq(prefix_way_to(arena, file->path, flat, way), way)) {
			vec_push(arena, &path->folders, flat);
			flat = NULL;
		}
	} else if (entry[0] == '/') {
		flat = scan_resolve(arena, image, file, entry);
	}
	if (flat)
		add_folder(arena, path, file, flat);
	else if (!prefix_is_build_path(entry))
		vec_push(arena, &path->entries, entry);
}

static bool folder_has(const struct image *image, const char *folder, const char *library)
{
	autoarena struct arena scratch = {0};
	const char *path = path_join(&scratch, folder, library);

	return image_find(image, path) || image_dependency_with(image, path);
}

static void reach_library(struct arena *arena, struct search_path *path, const struct image *image,
                          const struct image_file *file, const char *library)
{
	static const char *const usual[] = {"lib", "lib64"};

	vec_each (folder, &path->folders)
		if (folder_has(image, *folder, library))
			return;
	for (size_t i = 0; i < ARRAY_SIZE(usual); i++) {
		if (folder_has(image, usual[i], library)) {
			add_folder(arena, path, file, usual[i]);
			return;
		}
	}
}

static struct search_path wanted_path(struct arena *arena, const struct image *image,
                                      const struct image_file *file)
{
	const struct elf_facts *elf = file->elf;
	struct search_path path = {0};

	if (elf->runpath && *elf->runpath) {
		strv entries = strv_split(arena, elf->runpath, ':');

		vec_each (entry, &entries)
			add_entry(arena, &path, image, file, *entry);
	}
	vec_each (library, &elf->needed)
		if (!strchr(*library, '/'))
			reach_library(arena, &path, image, file, *library);
	return path;
}

static struct error *open_temporary(struct new_file *file)
{
	const char *folder = getenv("TMPDIR");
	autofree char *path = xasprintf("%s/elf", folder && *folder ? folder : "/tmp");

	return new_file_open(file, path, 0600);
}

// Rewritten files go one after the other into a file without a name, which nothing can leave
// behind.
static struct error *spill(struct image *image, struct image_file *file, const char *path)
{
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);

	if (fd < 0)
		return error_errno("cannot open %s", path);
	if (image->spill < 0) {
		autodiscard struct new_file temporary = NEW_FILE;

		TRY(open_temporary(&temporary));
		image->spill = open(temporary.temporary, O_RDWR | O_CLOEXEC);
		if (image->spill < 0)
			return error_errno("cannot open %s", temporary.temporary);
	}

	off_t start = lseek(image->spill, 0, SEEK_END);

	TRY(copy_fd(fd, image->spill, "a temporary file"));
	file->spill_offset = start;
	file->stored_size = lseek(image->spill, 0, SEEK_END) - start;
	return NULL;
}

static struct error *patchelf(const char *options, const char *runpath, const char *path)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf output = {0};
	strv command = strv_words(&scratch, arena_printf(&scratch, "patchelf %s", options));

	if (!process_find(&scratch, "patchelf", NULL))
		return error_advise(error_new("that needs patchelf, which is not on PATH"),
		                    "install it, or exempt the file with exverbatim");
	if (runpath)
		vec_push(&scratch, &command, runpath);
	vec_push(&scratch, &command, path);
	return error_advise(
		process_capture((const char *const *)strv_argv(&scratch, &command), &output),
		"exverbatim exempts a file from relocation");
}

// patchelf overwrites the old RUNPATH, and with it any name that shares those bytes. So it is
// shown an empty one, or none.
static struct error *hide_runpath(const struct elf_facts *elf, const struct new_file *copy)
{
	autofree char *zeros = xcalloc(elf->runpath_room + 1, 1);

	if (!elf->runpath_room)
		return patchelf("--remove-rpath", NULL, copy->temporary);
	if (lseek(copy->fd, (off_t)elf->runpath_offset, SEEK_SET) < 0)
		return error_errno("cannot write %s", copy->temporary);
	return write_all(copy->fd, zeros, elf->runpath_room, copy->temporary);
}

static struct error *rewrite_copy(struct scanner *scanner, struct image_file *file, int fd,
                                  const char *runpath)
{
	static pthread_mutex_t spilling = PTHREAD_MUTEX_INITIALIZER;
	autodiscard struct new_file copy = NEW_FILE;

	TRY(open_temporary(&copy));
	TRY(copy_fd(fd, copy.fd, copy.temporary));
	if (file->elf->runpath)
		TRY(hide_runpath(file->elf, &copy));
	TRY(patchelf(file->elf->is_rpath ? "--force-rpath --set-rpath" : "--set-rpath", runpath,
	             copy.temporary));
	pthread_mutex_lock(&spilling);

	struct error *error = spill(scanner->image, file, copy.temporary);

	pthread_mutex_unlock(&spilling);
	return error;
}

struct error *relocate_elf(struct scanner *scanner, struct image_file *file, int fd)
{
	autoarena struct arena scratch = {0};
	const struct elf_facts *elf = file->elf;
	struct search_path path = wanted_path(&scratch, scanner->image, file);
	const char *runpath = strv_join(&scratch, &path.entries, ":");

	vec_each (folder, &path.folders)
		vec_push(scanner->arena, &file->elf->folders,
		         arena_strdup(scanner->arena, *folder));
	if (streq(runpath, elf->runpath ? elf->runpath : ""))
		return NULL;
	if (strlen(runpath) >= elf->runpath_room ||
	    elf->runpath_offset + elf->runpath_room > file->stored_size)
		return error_wrap(rewrite_copy(scanner, file, fd, runpath),
		                  "cannot set the RUNPATH of /%s to %s", file->origin, runpath);

	struct splice *splice = arena_new(scanner->arena, struct splice);
	char *bytes = arena_array(scanner->arena, char, elf->runpath_room);

	memcpy(bytes, runpath, strlen(runpath) + 1);
	*splice = (struct splice){elf->runpath_offset, elf->runpath_room, bytes, elf->runpath_room};
	file->splice = splice;
	return NULL;
}
