// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/subcommands.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

struct manner {
	mode_t mode;
	bool keep_times;
};

// Reads the usual options of install(1). Owners are passed over, since no package keeps them.
static struct error *read_options(struct arena *arena, const char *text, struct manner *manner)
{
	strv words = strv_words(arena, text);

	*manner = (struct manner){.mode = 0755};
	for (size_t i = 0; i < words.n; i++) {
		const char *word = words.v[i], *mode = skip_prefix(word, "--mode=");
		bool takes_value = word[0] == '-' && word[1] && strchr("mog", word[1]);
		const char *value =
			takes_value && !word[2] && i + 1 < words.n ? words.v[++i] : word + 2;

		if (starts_with(word, "-m"))
			mode = value;
		if (mode && made_of(mode, "01234567") && strlen(mode) <= 5) {
			manner->mode = (mode_t)strtoul(mode, NULL, 8) & 07777;
		} else if (streq(word, "-p") || streq(word, "--preserve-timestamps")) {
			manner->keep_times = true;
		} else if (mode || !(takes_value || starts_with(word, "--owner=") ||
		                     starts_with(word, "--group="))) {
			errno = ENOTSUP;
			return error_errno("the option %s", word);
		}
	}
	return NULL;
}

// Makes the folder for a new file, and removes what is in its place.
static struct error *make_room(struct arena *arena, const char *target)
{
	TRY(folder_make(path_folder(arena, target)));
	if (unlink(target) < 0 && errno != ENOENT)
		return error_errno("cannot replace %s", target);
	return NULL;
}

struct error *do_install(struct arena *arena, const strv *arguments)
{
	const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
	const char *source = arguments->v[1], *target = arguments->v[2];
	struct manner manner;
	struct stat status;

	TRY(read_options(arena, arguments->v[0], &manner));

	autoclose int from =
		streq(source, "-") ? dup(STDIN_FILENO) : open(source, O_RDONLY | O_CLOEXEC);

	if (from < 0 || fstat(from, &status) < 0)
		return error_errno("cannot read %s", source);
	if (S_ISDIR(status.st_mode))
		return error_new("%s is a folder", source);

	autoclose int to = open(target, flags, 0600);

	if (to < 0) {
		TRY(make_room(arena, target));
		to = open(target, flags, 0600);
	}
	if (to < 0)
		return error_errno("cannot create %s", target);
	TRY(copy_fd(from, to, target));

	const struct timespec times[] = {status.st_atim, status.st_mtim};

	if (fchmod(to, manner.mode) < 0 || (manner.keep_times && futimens(to, times) < 0) ||
	    close(take_fd(&to)) < 0)
		return error_errno("cannot write %s", target);
	return NULL;
}

struct error *do_mkdir(struct arena *arena, const strv *arguments)
{
	const char *folder = path_clean(arena, arguments->v[1]);
	struct manner manner;

	TRY(read_options(arena, arguments->v[0], &manner));
	TRY(folder_make(folder));
	return chmod(folder, manner.mode) < 0 ? error_errno("cannot set the mode of %s", folder)
	                                      : NULL;
}

static struct error *make_link(struct arena *arena, const char *text, const char *target)
{
	TRY(make_room(arena, target));
	return symlink(text, target) < 0 ? error_errno("cannot create the link %s", target) : NULL;
}

struct error *do_symlink(struct arena *arena, const strv *arguments)
{
	return make_link(arena, arguments->v[0], arguments->v[1]);
}

struct error *do_copy_link(struct arena *arena, const strv *arguments)
{
	const char *text = link_target(arena, AT_FDCWD, arguments->v[0]);

	if (!text)
		return error_errno("cannot read the link %s", arguments->v[0]);
	return make_link(arena, text, arguments->v[1]);
}

struct error *do_list(struct arena *arena, const strv *arguments)
{
	strv names;

	TRY(folder_list(arena, arguments->v[1], &names));
	bash_set_array(arguments->v[0], &names);
	return NULL;
}
