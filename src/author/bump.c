// SPDX-License-Identifier: GPL-2.0-or-later
#include "author/bump.h"

#include "author/errand.h"
#include "channel/lock.h"
#include "fetch/place.h"
#include "recipe/place.h"
#include "run/run.h"
#include "syntax/expression.h"
#include "syntax/version.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/process.h"
#include "util/str.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

struct error *bump_destination(struct arena *arena, const struct recipe_file *from,
                               const char *version, const struct recipe_file **to)
{
	recipe_files others = {0};

	*to = !version_is_valid(version)
	              ? NULL
	              : recipe_file_at(arena, from->tree,
	                               arena_printf(arena, "%s/%s-%s" RECIPE_SUFFIX, from->folder,
	                                            from->name, version));
	if (!*to)
		return error_advise(error_usage("'%s' is no version", version),
		                    "write it like 1.3, 1.3_rc1 or 1.3_p2");
	TRY(tree_package(arena, from->tree, from->package, &others));
	vec_each (other, &others)
		if (version_compare((*other)->version, (*to)->version) == 0)
			return error_new("the tree has %s already", (*other)->id);
	return NULL;
}

// A file as it was: its text, or a link's; or neither, if there was none.
struct saved {
	const char *path, *text, *link;
	size_t size;
	mode_t mode;
};

static struct error *save(struct arena *arena, const char *folder, const char *name,
                          struct saved *saved)
{
	autobuf struct buf text = {0};
	struct stat status;

	*saved = (struct saved){path_join(arena, folder, name)};
	saved->link = link_target(arena, AT_FDCWD, saved->path);
	if (saved->link || lstat(saved->path, &status) < 0)
		return NULL;
	if (!S_ISREG(status.st_mode))
		return error_new("%s is not a regular file", saved->path);
	TRY(file_read(saved->path, &text));
	saved->text = buf_copy(arena, &text);
	saved->size = text.size;
	saved->mode = status.st_mode & 0777;
	return NULL;
}

static struct error *restore(struct arena *arena, const struct saved *saved)
{
	autodiscard struct new_file file = NEW_FILE;
	struct saved now;

	TRY(save(arena, "", saved->path, &now));
	if (!saved->text) {
		if (saved->link ? now.link != NULL : !now.text)
			return NULL;
		TRY(folder_remove(saved->path));
		return saved->link && symlink(saved->link, saved->path) < 0
		               ? error_errno("cannot restore %s", saved->path)
		               : NULL;
	}
	if (now.text && now.size == saved->size && !memcmp(now.text, saved->text, now.size))
		return NULL;
	TRY(new_file_open(&file, saved->path, saved->mode));
	TRY(write_all(file.fd, saved->text, saved->size, saved->path));
	return new_file_commit(&file);
}

// Returns the wait status. The signals are blocked, and are passed on.
static int run_change(bump_change *change, void *context, sigset_t signals,
                      const sigset_t *callers_mask, int *interrupt)
{
	int status = 0;

	sigaddset(&signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fflush(NULL);

	pid_t pid = fork();

	if (pid == 0) {
		sigprocmask(SIG_SETMASK, callers_mask, NULL);

		struct error *error = change(context, &status);

		if (error)
			log_error(error);
		fflush(NULL);
		_exit(error ? 1 : status);
	}
	while (pid > 0 && waitpid(pid, &status, WNOHANG) == 0) {
		int number = sigwaitinfo(&signals, NULL);

		if (number > 0 && number != SIGCHLD)
			kill(pid, *interrupt = number);
	}
	return pid < 0 ? -1 : status;
}

// Another version may be a link to this one.
static struct error *check_links(struct arena *arena, const struct recipe_file *from)
{
	const char *folder = path_join(arena, from->tree->root, from->folder);
	strv names;

	TRY(folder_list(arena, folder, &names));
	vec_each (name, &names) {
		const char *target = link_target(arena, AT_FDCWD, path_join(arena, folder, *name));

		if (target && streq(path_base(target), path_base(from->path)))
			return error_advise(
				error_new("%s/%s is a link to the recipe", folder, *name),
				"make it a copy first");
	}
	return NULL;
}

struct error *bump_or_undo(struct arena *arena, const struct workspace *workspace,
                           const struct recipe_file *from, const struct recipe_file *to,
                           bump_change *change, void *context, int *status)
{
	const char *root = from->tree->root, *old = path_join(arena, root, from->path),
		   *new = path_join(arena, root, to->path);
	struct saved manifest, lock;
	sigset_t callers_mask;
	int interrupt = 0;

	TRY(check_links(arena, from));
	TRY(save(arena, path_join(arena, root, from->folder), MANIFEST_NAME, &manifest));
	TRY(save(arena, workspace->channels.list.n ? workspace->channels.lock_folder : root,
	         LOCK_NAME, &lock));

	sigset_t signals = interrupts_block(&callers_mask);

	if (rename(old, new) < 0)
		return error_errno("cannot rename %s", old);

	int end = run_change(change, context, signals, &callers_mask, &interrupt);

	*status = end != 0;
	if (end && !(WIFEXITED(end) && WEXITSTATUS(end) == BUMP_UNFINISHED)) {
		if (rename(new, old) < 0)
			return error_errno("cannot give %s its name back", new);
		TRY(restore(arena, &manifest));
		TRY(restore(arena, &lock));
		log_note("%s stays, and the tree is as it was", from->id);
	} else {
		log_note("%s is now %s", from->id, to->id);
	}
	sigprocmask(SIG_SETMASK, &callers_mask, NULL);
	if (*status && interrupt)
		raise(interrupt);
	return NULL;
}

struct error *bump_downloads(struct arena *arena, const struct recipe *old,
                             const struct recipe *new)
{
	nodes before = expression_nodes(arena, old->downloads),
	      now = expression_nodes(arena, new->downloads);
	struct map known = {0}, moved = {0}, kept = {0};
	const struct node *first = NULL;
	struct manifest manifest;
	bool found;

	vec_each (node, &before)
		if ((*node)->kind == NODE_LEAF)
			map_put(arena, &known, (*node)->token, NULL);
	vec_each (node, &now) {
		if ((*node)->kind != NODE_LEAF)
			continue;
		first = first ? first : *node;
		if (!map_has(&known, (*node)->token))
			map_put(arena, &moved, (*node)->name, NULL);
	}
	if (first && !map_size(&moved) &&
	    !streq(version_without_revision(arena, old->file->version),
	           version_without_revision(arena, new->file->version)))
		return error_advise(
			error_at(
				(struct place){
					path_join(arena, old->file->tree->root, old->file->path),
					recipe_place(arena, new,
		                                     new->early ? "SRC_URI" : "DOWNLOADS", first)
						.line},
				"%s would have the sources of %s", new->file->id, old->file->id),
			"write the version in their address as ${PV}");
	TRY(manifest_load(arena, new->file, &manifest, &found));
	map_each (entry, &manifest.entries)
		if (!map_has(&moved, entry->key))
			map_put(arena, &kept, entry->key, entry->value);
	if (map_size(&kept) == map_size(&manifest.entries))
		return NULL;
	manifest.entries = kept;

	const char *text = manifest_format(arena, &manifest);

	return file_write(arena_printf(arena, "%s/%s/" MANIFEST_NAME, new->file->tree->root,
	                               new->file->folder),
	                  text, strlen(text));
}

struct error *bump_try_patches(struct arena *arena, const struct build *build, size_t *failures)
{
	const struct workspace *workspace = build->workspace;
	struct run_request request = {.build = build, .log = -1, .jobserver = {-1, -1}};
	autofolder const char *folder = NULL;
	const char *failed = NULL;
	struct run_end end;
	downloads list;

	TRY(downloads_list(arena, workspace, build->recipe, build->choices, &list));
	TRY(errand_folder(arena, workspace->settings, &folder));
	request.folder = folder;
	request.archives = downloads_paths(arena, workspace, &list);

	autoerror struct error *error =
		run_trial(arena, &request, "bump", "pkg_setup", "src_prepare", &end);

	if (error && end.phase && streq(end.phase, "src_unpack"))
		return error_wrap(error_take(&error), "the new sources do not unpack");
	TRY(file_read_text(arena, folder, "temp/.exbuild/failed-patches", &failed));

	strv lines = text_lines(arena, failed ? failed : "");

	vec_each (line, &lines)
		if (**line) {
			++*failures;
			log_warning("%s", shell_translate(arena, workspace, *line));
		}
	// It has none of its dependencies here.
	if (error)
		log_warning("some patches may be untried, since %s stopped: %s",
		            end.phase ? end.phase : "the recipe", error_message(arena, error));
	return NULL;
}
