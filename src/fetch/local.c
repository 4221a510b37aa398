// SPDX-License-Identifier: GPL-2.0-or-later
#include "fetch/local.h"

#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

void local_allow(struct arena *arena, strv *open_folders, const char *folder)
{
	autofree char *real = realpath(folder, NULL);

	if (real)
		vec_push(arena, open_folders, arena_strdup(arena, real));
}

void local_allow_url(struct arena *arena, strv *open_folders, const char *url)
{
	const char *path = path_of_file_url(arena, url);

	// A bad URL opens nothing, and is reported when it is tried.
	if (path)
		local_allow(arena, open_folders, path);
}

static const char *folder_around(const strv *folders, const char *path)
{
	vec_each (folder, folders)
		if (path_inside(path, *folder))
			return *folder;
	return NULL;
}

static bool holds_any(const char *folder, const strv *paths)
{
	vec_each (path, paths)
		if (path_inside(*path, folder))
			return true;
	return false;
}

static strv private_folders(struct arena *arena)
{
	const struct passwd *account = getpwuid(getuid());
	const char *names[] = {"/home", "/root", "/proc",        "/sys",
	                       "/dev",  "/run",  getenv("HOME"), account ? account->pw_dir : NULL};
	strv folders = {0};

	// Accounts without a home of their own have "/".
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i] && !streq(names[i], "/"))
			local_allow(arena, &folders, names[i]);
	return folders;
}

static struct error *check_public(struct arena *arena, const char *path, mode_t mode)
{
	struct stat status;

	if (!(mode & S_IROTH))
		return error_new("refused: %s is not world-readable", path);
	for (const char *folder = path; !streq(folder, "/");) {
		folder = path_folder(arena, folder);
		if (stat(folder, &status) < 0 || !(status.st_mode & S_IXOTH))
			return error_new("refused: the folder %s is not world-readable", folder);
	}
	return NULL;
}

// A home with a packages/ folder passes for a tree, but is not thereby opened.
static struct error *check_allowed(struct arena *arena, const struct local_policy *policy,
                                   const char *path, mode_t mode)
{
	strv private = private_folders(arena);
	const char *secret = folder_around(&private, path);

	if (folder_around(&policy->open_folders, path))
		return NULL;
	vec_each (tree, &policy->trees) {
		const char *inside = path_inside(path, *tree);

		if (inside && (*inside == '.' || strstr(inside, "/.")))
			return error_new("refused: a recipe may not read its tree's hidden files");
		if (inside && !holds_any(*tree, &private))
			return NULL;
	}
	if (secret)
		return error_new("refused: a recipe may not read files under %s", secret);
	return check_public(arena, path, mode);
}

struct error *local_open(const struct local_policy *policy, const char *url, int *fd)
{
	autoarena struct arena scratch = {0};
	struct stat status;
	const char *path = path_of_file_url(&scratch, url);

	if (!path)
		return error_advise(error_new("this URL names no file of this machine"),
		                    "write it as file:///absolute/path");

	autoclose int file = open(path, O_PATH | O_CLOEXEC);

	if (file < 0 || fstat(file, &status) < 0)
		return error_errno("cannot open the file");

	autofree char *real = realpath(arena_printf(&scratch, "/proc/self/fd/%d", file), NULL);

	if (!real)
		return error_errno("cannot tell where the file is");
	TRY(error_advise(check_allowed(&scratch, policy, real, status.st_mode),
	                 "to allow it, use --expose %s",
	                 shell_quote(&scratch, path_folder(&scratch, real))));
	if (!S_ISREG(status.st_mode))
		return error_new("this is not a regular file");
	*fd = take_fd(&file);
	return NULL;
}
