// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/since.h"

#include "util/folder.h"
#include "util/path.h"
#include "util/process.h"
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
	strv options = strv_words(git->arena, "git --no-pager -c core.fsmonitor=false -C");
	va_list arguments;

	strv_extend(git->arena, &argv, &git->environment);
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

	if (!process_find(git->arena, "git", NULL))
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

static struct error *compare(struct git *git, const char *folder, const struct checkout *checkout,
                             const char *commit, const strv *roots, struct buf *output)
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
	TRY(run(git, output, "read-tree", commit, NULL));
	// Ignored files count too, or a change could hide itself through .gitignore.
	git->paths = *roots;
	return run(git, output, "ls-files", "-z", "--modified", "--others", "--", NULL);
}

struct error *since_ask_git(struct arena *arena, const struct tree *tree, const char *ref,
                            const strv *roots, strv *paths)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf output = {0};
	struct git git = {.arena = &scratch, .root = tree->root};
	const char *temporary = getenv("TMPDIR"), *commit;
	char *folder = path_join(&scratch, temporary && *temporary == '/' ? temporary : "/tmp",
	                         "exbuild-since.XXXXXX");
	struct checkout checkout = {0};

	TRY(inspect(&git, &checkout));
	TRY(find_commit(&git, ref, &commit));
	if (!mkdtemp(folder))
		return error_errno("cannot create %s", folder);

	autoerror struct error *error = compare(&git, folder, &checkout, commit, roots, &output);

	TRY(folder_remove(folder));
	if (error)
		return error_wrap(error_take(&error), "cannot compare the tree with %s", ref);
	*paths = (strv){0};
	for (size_t at = 0; at < output.size; at += strlen(output.data + at) + 1)
		vec_push(arena, paths, arena_strdup(arena, output.data + at));
	return NULL;
}
