// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/since.h"

#include "repo/links.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

// A repository's own configuration can name programs that git runs when it compares files: filters,
// fsmonitor, hooks, a promisor remote. So that repository is only asked for names and paths. The
// comparison runs in an empty one of ours, which borrows its objects.
struct git {
	struct arena *arena;
	const char *root;
	strv environment, paths;
};

struct checkout {
	const char *format, *objects, *top;
};

// The words up to the NULL come before git->paths.
__attribute__((sentinel)) static struct error *run(const struct git *git, struct buf *output, ...)
{
	strv argv = strv_words(git->arena, "env GIT_ALLOW_PROTOCOL=none GIT_LITERAL_PATHSPECS=1");
	strv options = strv_words(git->arena, "--no-pager -c core.fsmonitor=false -C");
	va_list arguments;

	strv_extend(git->arena, &argv, &git->environment);
	vec_push(git->arena, &argv, callers_or_self_program(git->arena, "git"));
	strv_extend(git->arena, &argv, &options);
	vec_push(git->arena, &argv, git->root);
	va_start(arguments, output);
	for (const char *word; (word = va_arg(arguments, const char *));)
		vec_push(git->arena, &argv, word);
	va_end(arguments);
	strv_extend(git->arena, &argv, &git->paths);
	buf_resize(output, 0);

	struct error *error =
		process_capture((const char *const *)strv_argv(git->arena, &argv), output);
	const char *complaint = error ? strstr(error->message, ": ") : NULL;

	if (!complaint)
		return error;

	// The message would blame env.
	struct error *plain = error_new("git%s", complaint);

	error_free(error);
	return plain;
}

static struct error *as_usage(struct error *error)
{
	if (error)
		error->usage = true;
	return error;
}

static struct error *inspect(const struct git *git, struct checkout *checkout)
{
	autobuf struct buf output = {0};

	if (!callers_or_self_program(git->arena, "git"))
		return error_advise(error_new("--since needs git"), "install it");
	TRY(as_usage(error_wrap(run(git, &output, "rev-parse", "--show-object-format",
	                            "--path-format=absolute", "--git-path", "objects",
	                            "--show-toplevel", NULL),
	                        "--since needs %s to be in a git repository", git->root)));

	strv lines = strv_split(git->arena, buf_text(&output), '\n');

	if (lines.n != 4 || !path_inside(git->root, lines.v[2]))
		return error_advise(error_new("git does not place %s in a work tree", git->root),
		                    "--since needs git 2.31 or later");
	*checkout = (struct checkout){lines.v[0], lines.v[1], lines.v[2]};
	return NULL;
}

static struct error *find_commit(const struct git *git, const char *ref, const char **commit)
{
	autobuf struct buf output = {0};
	bool fork_point = ends_with(ref, "...");
	const char *name = arena_strndup(git->arena, ref, strlen(ref) - (fork_point ? 3 : 0));
	autoerror struct error *error =
		run(git, &output, "rev-parse", "--verify", "--quiet", "--end-of-options",
	            arena_printf(git->arena, "%s^{commit}", name), NULL);

	*commit = str_trim(git->arena, buf_text(&output));
	if (!error && fork_point) {
		error = run(git, &output, "merge-base", *commit, "HEAD", NULL);
		*commit = str_trim(git->arena, buf_text(&output));
	}
	if (!error && made_of(*commit, DIGITS "abcdef"))
		return NULL;
	return error_advise(error_usage("git finds no commit for '%s' in %s", ref, git->root),
	                    "check the name; a shallow clone may have to fetch it first");
}

static strv split_output(struct arena *arena, const struct buf *output)
{
	strv entries = {0};

	for (size_t at = 0; at < output->size; at += strlen(output->data + at) + 1)
		vec_push(arena, &entries, arena_strdup(arena, output->data + at));
	return entries;
}

// Puts the files that a submodule had in the place of its commit. If it does not have that commit,
// they all count as new.
static struct error *open_submodule(const struct git *git, const char *path, const char *commit)
{
	struct arena *arena = git->arena;
	const char *folder = arena_printf(arena, "%s/%s/.git", git->root, path);
	struct git own = {arena, git->root}, borrowing = own;
	autobuf struct buf output = {0};

	if (!file_exists(folder))
		return NULL;
	TRY(run(git, &output, "update-index", "--force-remove", "--", path, NULL));
	TRY(run(&own, &output, "--git-dir", folder, "rev-parse", "--path-format=absolute",
	        "--git-path", "objects", NULL));
	strv_extend(arena, &borrowing.environment, &git->environment);
	vec_push(
		arena, &borrowing.environment,
		arena_printf(arena, "GIT_OBJECT_DIRECTORY=%s", str_trim(arena, buf_text(&output))));
	error_free(run(&borrowing, &output, "read-tree", arena_printf(arena, "--prefix=%s/", path),
	               commit, NULL));
	return NULL;
}

// Sets *known if the commit has anything below the folder.
static struct error *open_submodules(const struct git *git, const char *folder, bool *known)
{
	autobuf struct buf output = {0};
	struct map opened = {0};

	for (size_t before = SIZE_MAX; before != map_size(&opened);) {
		TRY(run(git, &output, "ls-files", "-z", "--stage", NULL));

		strv entries = split_output(git->arena, &output);

		before = map_size(&opened);
		// Each is "MODE OBJECT STAGE\tPATH".
		vec_each (entry, &entries) {
			const char *commit = skip_prefix(*entry, "160000 "),
				   *path = strchr(*entry, '\t');

			if (!path++)
				continue;
			*known |= !commit && (!*folder || path_inside(path, folder));
			if (!commit || map_has(&opened, path))
				continue;
			map_put(git->arena, &opened, path, NULL);
			TRY(open_submodule(
				git, path,
				arena_strndup(git->arena, commit, strcspn(commit, " "))));
		}
	}
	return NULL;
}

// Sets *known unless the commit says nothing of the tree.
static struct error *compare(struct git *git, const char *folder, const struct checkout *checkout,
                             const char *commit, const struct tree *tree, const strv *roots,
                             bool *known, struct buf *output)
{
	struct arena *arena = git->arena;

	// A git hook that runs exbuild has set some of these for the real repository.
	vec_push(arena, &git->environment, arena_printf(arena, "GIT_DIR=%s", folder));
	vec_push(arena, &git->environment, arena_printf(arena, "GIT_COMMON_DIR=%s", folder));
	vec_push(arena, &git->environment, arena_printf(arena, "GIT_INDEX_FILE=%s/index", folder));
	vec_push(arena, &git->environment, arena_printf(arena, "GIT_WORK_TREE=%s", checkout->top));
	TRY(run(git, output, "init", "--quiet",
	        "--template=", arena_printf(arena, "--object-format=%s", checkout->format), NULL));
	vec_push(arena, &git->environment,
	         arena_printf(arena, "GIT_OBJECT_DIRECTORY=%s", checkout->objects));
	git->root = checkout->top;
	TRY(run(git, output, "read-tree", commit, NULL));
	TRY(open_submodules(git, path_inside(tree->root, checkout->top), known));
	git->root = tree->root;
	// Ignored files count too, or a change could hide itself through .gitignore.
	git->paths = *roots;
	return run(git, output, "ls-files", "-z", "--modified", "--others", "--", NULL);
}

// git names a repository that it does not know as one folder.
static void add_whole(struct arena *arena, const struct tree *tree, const char *path, strv *paths)
{
	strv below = tree_entries_below(arena, tree, path, false);

	if (file_exists(path_join(arena, tree->root, path)))
		vec_push(arena, paths, path);
	vec_each (entry, &below)
		vec_push(arena, paths, path_clean(arena, path_join(arena, path, *entry)));
}

struct error *since_ask_git(struct arena *arena, const struct tree *first, const struct tree *tree,
                            const char *ref, const strv *roots, strv *paths)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf output = {0};
	struct git git = {.arena = &scratch, .root = first->root};
	bool known = false;
	const char *temporary = getenv("TMPDIR"), *commit;
	char *folder = path_join(&scratch, temporary && *temporary == '/' ? temporary : "/tmp",
	                         "exbuild-since.XXXXXX");
	struct checkout checkout = {0};

	TRY(inspect(&git, &checkout));
	TRY(find_commit(&git, ref, &commit));
	if (!mkdtemp(folder))
		return error_errno("cannot create %s", folder);

	autoerror struct error *error =
		path_inside(tree->root, checkout.top)
			? compare(&git, folder, &checkout, commit, tree, roots, &known, &output)
			: NULL;

	TRY(folder_remove(folder));
	if (error)
		return error_wrap(error_take(&error), "cannot compare the tree with %s", ref);
	*paths = (strv){0};
	if (!known && tree != first)
		log_note("%s does not record the master %s, so all of that counts as changed; a "
		         "submodule would be compared",
		         ref, tree->root);

	strv changed = known ? split_output(arena, &output) : *roots;

	vec_each (path, &changed) {
		if (known && !ends_with(*path, "/"))
			vec_push(arena, paths, *path);
		else
			add_whole(arena, tree, path_clean(arena, *path), paths);
	}
	return NULL;
}
