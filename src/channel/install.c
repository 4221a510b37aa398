// SPDX-License-Identifier: GPL-2.0-or-later
#include "channel/install.h"

#include "channel/fetch.h"
#include "config.h"
#include "serial/json.h"
#include "syntax/prefix.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct installer {
	struct arena *arena;
	const struct locked_prefix *prefix;
	int root;
	const char *site; // of the prefix's Python, or NULL
	bool noarch_python;
	struct map placeholders; // a path of the package -> its entry in paths.json
	struct map links;        // a path of the prefix -> its target; made last
	const char *parent_path;
	int parent;
};

static void installer_free(struct installer *installer)
{
	close_fd(&installer->root);
	close_fd(&installer->parent);
}

// Makes a path's folder installer->parent. No link that is there leads out of the prefix.
static struct error *enter_parent(struct installer *installer, const char *path)
{
	autoarena struct arena scratch = {0};
	const char *folder = path_folder(&scratch, path);

	if (installer->parent_path && streq(folder, installer->parent_path))
		return NULL;

	int fd = open_beneath(installer->root, folder, O_PATH | O_DIRECTORY);

	if (fd < 0 && errno == ENOENT) {
		TRY(enter_parent(installer, folder));
		if (mkdirat(installer->parent, path_base(folder), 0755) == 0 &&
		    fchmodat(installer->parent, path_base(folder), 0755, 0) == 0)
			fd = open_beneath(installer->root, folder, O_PATH | O_DIRECTORY);
	}
	if (fd < 0)
		return error_errno("cannot make the folder %s", folder);
	close_fd(&installer->parent);
	installer->parent = fd;
	installer->parent_path = arena_strdup(installer->arena, folder);
	return NULL;
}

// *fd stays -1 if the path is taken.
static struct error *create(struct installer *installer, const char *path, bool program, int *fd)
{
	TRY(enter_parent(installer, path));
	*fd = openat(installer->parent, path_base(path), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
	             0600);
	return (*fd < 0 ? errno == EEXIST : fchmod(*fd, program ? 0755 : 0644) == 0)
	               ? NULL
	               : error_errno("cannot install %s", path);
}

// In a binary file slashes pad the prefix, so that each string keeps its length.
static struct error *write_relocated(const struct installer *installer, const json_t *entry,
                                     const struct buf *bytes, int fd, const char *path)
{
	const struct locked_prefix *prefix = installer->prefix;
	const char *placeholder = json_string_value(json_object_get(entry, "prefix_placeholder")),
		   *mode = json_string_value(json_object_get(entry, "file_mode"));
	const char *at = buf_text(bytes), *end = at + bytes->size,
		   *first_line = starts_with(at, "#!") ? strchrnul(at, '\n') : at;
	size_t length = strlen(placeholder);
	bool binary = mode && streq(mode, "binary");
	autobuf struct buf result = {0};

	for (const char *use; (use = memmem(at, (size_t)(end - at), placeholder, length));
	     at = use + length) {
		const char *new = use < first_line || (binary && strlen(prefix->path) > length)
		                          ? prefix->alias
		                          : prefix->path;

		if (binary && strlen(new) > length)
			return error_new("%s has no room for the prefix", path);
		buf_add(&result, at, (size_t)(use - at));
		for (size_t i = strlen(new); binary && i < length; i++)
			buf_putc(&result, '/');
		buf_puts(&result, new);
	}
	buf_add(&result, at, (size_t)(end - at));
	return write_all(fd, buf_text(&result), result.size, path);
}

static struct error *add_file(struct installer *installer, const struct walk_entry *entry,
                              const char *path)
{
	const json_t *placeholder = map_get(&installer->placeholders, entry->path);
	autoclose int source = -1, fd = -1;
	autobuf struct buf bytes = {0};

	TRY(enter_parent(installer, path));
	if (!placeholder && !installer->prefix->copy && (entry->status.st_mode & S_IROTH) &&
	    linkat(entry->folder, entry->name, installer->parent, path_base(path), 0) == 0)
		return NULL;
	if ((source = openat(entry->folder, entry->name, O_RDONLY | O_NOFOLLOW | O_CLOEXEC)) < 0)
		return error_errno("cannot open %s", entry->path);
	TRY(create(installer, path, entry->status.st_mode & 0111, &fd));
	if (fd < 0 || !placeholder)
		return fd < 0 ? NULL : copy_fd(source, fd, path);
	TRY(read_all(source, &bytes, entry->path));
	return write_relocated(installer, placeholder, &bytes, fd, path);
}

static struct error *add_entry(void *context, struct walk_entry *entry)
{
	autoarena struct arena scratch = {0};
	struct installer *installer = context;
	const char *path = entry->path, *rest;

	if ((entry->skip = streq(path, "info")))
		return NULL;
	if (installer->noarch_python && (rest = skip_prefix(path, "site-packages/")))
		path = path_join(&scratch, installer->site, rest);
	else if (installer->noarch_python && (rest = skip_prefix(path, "python-scripts/")))
		path = path_join(&scratch, "bin", rest);
	if (S_ISLNK(entry->status.st_mode))
		map_put(installer->arena, &installer->links, arena_strdup(installer->arena, path),
		        link_target(installer->arena, entry->folder, entry->name));
	return S_ISREG(entry->status.st_mode) ? add_file(installer, entry, path) : NULL;
}

// Takes "NAME = MODULE:FUNCTION".
static struct error *add_entry_point(struct installer *installer, const char *text)
{
	struct arena *arena = installer->arena;
	strv words =
		strv_words(arena, str_replace(arena, str_replace(arena, text, "=", " "), ":", " "));
	autoclose int fd = -1;

	if (words.n < 3 || !made_of(words.v[0], LETTERS DIGITS "._-+") ||
	    !made_of(words.v[1], LETTERS DIGITS "._") || !made_of(words.v[2], LETTERS DIGITS "._"))
		return error_new("'%s' is no entry point", text);
	TRY(create(installer, path_join(arena, "bin", words.v[0]), true, &fd));

	const char *program = arena_printf(arena,
	                                   "#!%s/bin/python\nimport sys\nfrom %s import %.*s\n\nif "
	                                   "__name__ == '__main__':\n    sys.exit(%s())\n",
	                                   installer->prefix->alias, words.v[1],
	                                   (int)strcspn(words.v[2], "."), words.v[2], words.v[2]);

	return fd < 0 ? NULL : write_all(fd, program, strlen(program), words.v[0]);
}

static struct error *add_package(struct installer *installer, const struct dependency *package)
{
	json_auto_t *paths = locked_info(package, "paths.json"),
		    *link = locked_info(package, "link.json");
	const json_t *noarch = json_object_get(link, "noarch");
	const char *type = json_string_value(json_object_get(noarch, "type"));
	size_t index;
	json_t *entry;

	if (!paths)
		return error_advise(error_new("it has no info/paths.json"),
		                    "if the cache is damaged, remove %s", package->folder);
	installer->placeholders = (struct map){0};
	json_array_foreach (json_object_get(paths, "paths"), index, entry)
		if (json_string_length(json_object_get(entry, "prefix_placeholder")) &&
		    json_is_string(json_object_get(entry, "_path")))
			map_put(installer->arena, &installer->placeholders,
			        json_string_value(json_object_get(entry, "_path")), entry);
	installer->noarch_python = type && streq(type, "python") && installer->site;
	TRY(folder_walk(package->folder, add_entry, installer));
	json_array_foreach (json_object_get(noarch, "entry_points"), index, entry)
		if (json_is_string(entry))
			TRY(add_entry_point(installer, json_string_value(entry)));
	return NULL;
}

static const char *site_of(struct arena *arena, const dependency_list *packages)
{
	vec_each (package, packages) {
		const struct locked *locked = package->locked;
		strv numbers = strv_split(arena, locked->version, '.');

		// A Python without the global lock has a folder of its own.
		if (streq(locked->name, "python") && numbers.n > 1)
			return arena_printf(
				arena, "lib/python%s.%s%s/site-packages", numbers.v[0],
				numbers.v[1],
				strstr(locked->build, "_cp") && ends_with(locked->build, "t") ? "t"
											      : "");
	}
	return NULL;
}

struct error *locked_install(const dependency_list *packages, const struct locked_prefix *prefix)
{
	autoarena struct arena scratch = {0};

	if (!packages->n)
		return NULL;
	TRY(folder_make(prefix->folder));

	CLEANUP(installer_free)
	struct installer installer = {&scratch, prefix,
	                              open(prefix->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
	                              site_of(&scratch, packages), .parent = -1};

	if (installer.root < 0 || fchmod(installer.root, 0755) < 0)
		return error_errno("cannot open %s", prefix->folder);
	vec_each (package, packages)
		TRY(error_wrap(add_package(&installer, package), "cannot install %s",
		               package->locked->file));
	map_each (link, &installer.links) {
		TRY(enter_parent(&installer, link->key));
		if (!link->value ||
		    (symlinkat(link->value, installer.parent, path_base(link->key)) < 0 &&
		     errno != EEXIST))
			return error_errno("cannot install the link %s", link->key);
	}
	return NULL;
}

// gcc looks in its own folder of programs before COMPILER_PATH, where exbuild's stand-ins for the
// linker and the compiler proper are. It looks in MACHINE/bin after that.
static void put_behind(struct arena *arena, int root, const char *machine, const char *version)
{
	const char *folder = arena_printf(arena, "libexec/gcc/%s/%s", machine, version);
	autoclose int own = open_beneath(root, folder, O_PATH | O_DIRECTORY),
		      later = open_beneath(root, path_join(arena, machine, "bin"),
	                                   O_PATH | O_DIRECTORY);
	strv names = strv_words(arena, "cc1 cc1plus");

	unlinkat(own, "ld", 0);
	vec_each (name, &names) {
		const char *real = arena_printf(arena, "%s.real", *name);

		if (faccessat(own, *name, F_OK, 0) == 0 &&
		    symlinkat(arena_printf(arena, "../../%s/%s", folder, real), later, *name) == 0)
			renameat(own, *name, own, real);
	}
}

// Assertions in gcc's headers would put their paths into programs. Other people's recipes get the
// dialect of C that was the default up to gcc 14, since later ones refuse much older code.
static struct error *adapt_gcc(struct arena *arena, const char *folder, bool portable)
{
	const char *specs = arena_printf(
		arena, "*cc1_options:\n+ -ffile-prefix-map=" BUILD_TOOLCHAIN "=toolchain%s\n\n",
		portable ? " %{,c:%{!std=*:%{!ansi:-std=gnu17}}}" : "");
	autoclose int root = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	strv machines = {0};

	error_free(folder_list(arena, path_join(arena, folder, "libexec/gcc"), &machines));
	vec_each (machine, &machines) {
		strv versions = {0};

		error_free(folder_list(arena,
		                       arena_printf(arena, "%s/libexec/gcc/%s", folder, *machine),
		                       &versions));
		vec_each (version, &versions) {
			autoclose int fd = open_beneath(
				root, arena_printf(arena, "lib/gcc/%s/%s", *machine, *version),
				O_PATH | O_DIRECTORY);
			autoclose int file = openat(fd, "conda.specs",
			                            O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

			put_behind(arena, root, *machine, *version);
			if (file >= 0 && fchmod(file, 0644) == 0)
				TRY(write_all(file, specs, strlen(specs), "conda.specs"));
		}
	}
	return NULL;
}

// `adapt` may be NULL. The time of the folder is that of its last use.
static struct error *install_once(struct arena *arena, const struct workspace *workspace,
                                  const dependency_list *packages, struct locked_prefix prefix,
                                  struct error *(*adapt)(struct arena *, const char *, bool),
                                  const char **folder)
{
	autohasher struct hasher hasher = {0};
	autoclose int lock = -1;
	struct sha256 hash;

	hasher_start(&hasher, HASH_SHA256);
	hasher_add_field(&hasher, EXBUILD_VERSION);
	hasher_add_field(&hasher, prefix.path);
	hasher_add_field(&hasher, prefix.alias);
	hasher_add_field(&hasher, adapt && workspace->portable ? "portable" : "");
	vec_each (package, packages)
		hasher_add_field(&hasher, package->digest);
	hasher_finish(&hasher, hash.hex);

	const char *all = path_join(arena, workspace->settings->cache_dir, CACHE_CHANNEL);

	prefix.folder = path_join(arena, all, "arriving");
	*folder = path_join(arena, all, hash.hex);
	if (utimensat(AT_FDCWD, *folder, NULL, 0) == 0)
		return NULL;
	TRY(lock_exclusive(path_join(arena, all, "lock"), NULL, &lock));
	if (is_folder(*folder))
		return NULL;
	TRY(folder_remove(prefix.folder));
	TRY(locked_install(packages, &prefix));
	if (adapt)
		TRY(adapt(arena, prefix.folder, workspace->portable));
	return rename(prefix.folder, *folder) < 0 ? error_errno("cannot create %s", *folder) : NULL;
}

struct error *locked_layer(struct arena *arena, const struct workspace *workspace,
                           const dependency_list *packages, const struct locked_prefix *prefix,
                           const char **folder)
{
	return install_once(arena, workspace, packages, *prefix, NULL, folder);
}

struct error *locked_toolchain(struct arena *arena, const struct workspace *workspace,
                               const dependency_list *tools, const char **folder)
{
	return install_once(arena, workspace, tools,
	                    (struct locked_prefix){NULL, BUILD_TOOLCHAIN, BUILD_TOOLCHAIN},
	                    adapt_gcc, folder);
}
