// SPDX-License-Identifier: GPL-2.0-or-later
// While a build tool runs in src_install, ${IMAGE}${EXPREFIX} is a link to the standard prefix, and
// share, etc and var in there are links to their standard places. Afterwards the links go, with the
// folders that were made for them and stayed empty.
//
// The bookkeeping is in files, because tools may run in background jobs and through PATH: each
// holds a shared lock, and the last to leave tidies up.
#include "shell/builtin/subcommands.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

static const struct {
	const char *name, *home;
} diversions[] = {{"share", "usr/share"}, {"etc", "etc"}, {"var", "var"}};

static int depth, presence = -1;

static const char *in_notes(struct arena *arena, const char *name)
{
	return arena_printf(arena, "%s.exbuild/prefix/%s", bash_get("TEMP"), name);
}

static const char *in_image(struct arena *arena, const char *path)
{
	return path_join(arena, bash_get("IMAGE"), path);
}

static bool is_real_folder(const char *path)
{
	struct stat status;

	return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

// Where a name right below the placeholder belongs, relative to the image.
static const char *home_of(struct arena *arena, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(diversions); i++)
		if (streq(name, diversions[i].name) && file_exists(in_notes(arena, name)))
			return diversions[i].home;
	return path_join(arena, bash_get("EXBUILD_PREFIX") + 1, name);
}

struct error *do_prefix_divert(struct arena *arena, const strv *arguments)
{
	const char *note = in_notes(arena, arguments->v[0]);

	return file_exists(note) ? NULL : file_write(note, "", 0);
}

static struct error *merge(const char *from, const char *to)
{
	autoarena struct arena arena = {0};
	strv names;

	if (!is_real_folder(from) || !is_folder(to)) {
		TRY(folder_make(path_folder(&arena, to)));
		return rename(from, to) < 0 ? error_errno("cannot move an installed file to %s", to)
		                            : NULL;
	}
	TRY(folder_list(&arena, from, &names));
	vec_each (name, &names)
		TRY(merge(path_join(&arena, from, *name), path_join(&arena, to, *name)));
	return rmdir(from) < 0 ? error_errno("cannot remove %s", from) : NULL;
}

struct error *do_prefix_settle(struct arena *arena, const strv *arguments)
{
	const char *placeholder = in_image(arena, bash_get("EXPREFIX"));
	strv names;

	(void)arguments;
	if (!is_real_folder(placeholder))
		return NULL;
	TRY(folder_list(arena, placeholder, &names));
	vec_each (name, &names)
		TRY(merge(path_join(arena, placeholder, *name),
		          in_image(arena, home_of(arena, *name))));
	return rmdir(placeholder) < 0 ? error_errno("cannot remove the placeholder's folder")
	                              : NULL;
}

static struct error *make_folders(struct arena *arena, const char *path, struct buf *made)
{
	if (streq(path, ".") || file_exists(in_image(arena, path)))
		return NULL;
	TRY(make_folders(arena, path_folder(arena, path), made));
	buf_printf(made, "%s\n", path);
	return folder_make(in_image(arena, path));
}

static struct error *make_link(struct arena *arena, const char *link, const char *target,
                               struct buf *made)
{
	if (file_exists(in_image(arena, link)))
		return NULL;
	TRY(make_folders(arena, target, made));
	buf_printf(made, "%s\n", link);
	if (symlink(path_relative(arena, path_folder(arena, link), target), in_image(arena, link)) <
	    0)
		return error_errno("cannot link the placeholder to %s", target);
	return NULL;
}

struct error *do_prefix_open(struct arena *arena, const strv *arguments)
{
	const char *prefix = arena_strdup(arena, bash_get("EXBUILD_PREFIX") + 1);
	autobuf struct buf made = {0};
	autoclose int turn = -1;

	if (depth++)
		return NULL;
	TRY(lock_exclusive(in_notes(arena, "turn"), NULL, &turn));
	presence = open(in_notes(arena, "made"), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
	if (presence < 0 || flock(presence, LOCK_SH) < 0)
		return error_errno("cannot lock the placeholder");
	TRY(do_prefix_settle(arena, arguments));
	TRY(make_link(arena, bash_get("EXPREFIX") + 1, prefix, &made));
	for (size_t i = 0; i < ARRAY_SIZE(diversions); i++)
		if (file_exists(in_notes(arena, diversions[i].name)))
			TRY(make_link(arena, path_join(arena, prefix, diversions[i].name),
			              home_of(arena, diversions[i].name), &made));
	return write_all(presence, made.data, made.size, "the list of the placeholder's links");
}

struct error *do_prefix_close(struct arena *arena, const strv *arguments)
{
	autobuf struct buf made = {0};
	autoclose int turn = -1;

	(void)arguments;
	if (--depth)
		return NULL;
	TRY(lock_exclusive(in_notes(arena, "turn"), NULL, &turn));

	autoclose int own = take_fd(&presence);

	// A failed upgrade gives the shared lock up, even if a child still has the descriptor.
	if (flock(own, LOCK_EX | LOCK_NB) < 0)
		return NULL;
	flock(own, LOCK_UN);
	TRY(file_read(in_notes(arena, "made"), &made));

	strv paths = text_lines(arena, buf_text(&made));

	// Neither call removes a folder with something in it, and that is as it should be.
	while (paths.n--)
		if (unlink(in_image(arena, paths.v[paths.n])) < 0)
			rmdir(in_image(arena, paths.v[paths.n]));
	return ftruncate(own, 0) < 0
	               ? error_errno("cannot empty the list of the placeholder's links")
	               : NULL;
}
