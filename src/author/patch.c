// SPDX-License-Identifier: GPL-2.0-or-later
#include "author/patch.h"

#include "author/errand.h"
#include "cache/edits.h"
#include "syntax/script.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define PATCHES "DEFAULT_SRC_PREPARE_PATCHES"
#define BYTE_ORDER_MARK "\ufeff"

enum {
	SINGLE_ROUNDS = 6,
	NAMES_SHOWN = 12,
};

struct comparison {
	struct arena *arena;
	struct run_request fresh;
	struct shell shell;
	strv folders; // as phases/author/edits.bash takes them
	strv taken, others;
	bool undecided;  // there are files that may be the build's
	bool prepared;   // src_prepare gets to its end
	bool by_default; // and applies PATCHES
};

static struct error *take_step(struct comparison *comparison, const char *step,
                               const char *argument, strv *answer)
{
	strv arguments = {0};

	strv_extend(comparison->arena, &arguments, &comparison->folders);
	vec_push(comparison->arena, &arguments, step);
	vec_push(comparison->arena, &arguments, argument);
	return errand_run(&comparison->shell, "edits.bash", &arguments, answer);
}

static struct error *sort_files(struct comparison *comparison, const char *step,
                                const char *argument)
{
	strv answer;

	TRY(take_step(comparison, step, argument, &answer));
	comparison->undecided = strv_has(&answer, "undecided ");
	vec_each (item, &answer) {
		const char *text;

		if ((text = skip_prefix(*item, "taken ")))
			vec_push(comparison->arena, &comparison->taken, text);
		else if ((text = skip_prefix(*item, "other ")))
			vec_push(comparison->arena, &comparison->others, text);
		else if ((text = skip_prefix(*item, "lost ")))
			log_warning("the patch lacks the change to %s", text);
	}
	return NULL;
}

// Only the build can tell its products from files that were written by hand. Where it fails, it may
// lack one of the latter, and those are older than what was made from them.
static struct error *sort_new_files(struct comparison *comparison)
{
	const char *phase = "src_configure";
	size_t count = 1;

	if (comparison->undecided)
		log_note("building a copy, to learn which files the build makes");
	for (unsigned round = 1; comparison->undecided; round++) {
		struct run_end end;
		autoerror struct error *error = run_trial(comparison->arena, &comparison->fresh,
		                                          "save-patch", phase, "src_install", &end);

		if (end.phase)
			phase = end.phase;
		if (!error || round > 4 * SINGLE_ROUNDS)
			count = INT_MAX;
		else if (round > SINGLE_ROUNDS)
			count *= 2;
		TRY(sort_files(comparison, "sift", arena_printf(comparison->arena, "%zu", count)));
	}
	return NULL;
}

// *inside is empty if any file may have been edited.
static struct error *show_touched(struct comparison *comparison, const char *folder,
                                  const char **inside)
{
	const char *path = path_join(comparison->arena, comparison->fresh.folder, "touched");
	autobuf struct buf text = {0};
	strv touched = {0};

	*inside = "";
	if (!edits_list(comparison->arena, folder, &touched))
		return NULL;
	vec_each (file, &touched)
		buf_add(&text, *file, strlen(*file) + 1);
	*inside = shell_mount(&comparison->shell, SANDBOX_READ, path, "/exbuild/touched");
	return file_write_lightly(path, buf_text(&text), text.size);
}

static bool has_note(struct arena *arena, const char *folder, const char *name)
{
	return file_exists(arena_printf(arena, "%s/temp/.exbuild/%s", folder, name));
}

// A src_prepare that fails leaves both folders at the same point, which serves as well.
static struct error *prepare_fresh(struct comparison *comparison, const char *edited)
{
	struct arena *arena = comparison->arena;
	struct run_end end;
	struct error *error = run_trial(arena, &comparison->fresh, "save-patch", "pkg_setup",
	                                "src_prepare", &end);

	comparison->prepared = !error;
	if (error && !(end.phase && streq(end.phase, "src_prepare")))
		return error_wrap(error, "cannot unpack the sources again");
	error_free(error);
	comparison->by_default = has_note(arena, comparison->fresh.folder, "patched-sources");
	if (!run_is_unpacked(edited) && has_note(arena, comparison->fresh.folder, "patched") &&
	    !has_note(arena, edited, "patched"))
		return error_advise(error_new("the work folder lacks the recipe's own patches"),
		                    "call src_prepare in --shell first");
	return NULL;
}

static struct error *compare(struct comparison *comparison, const char *edited, strv *diff)
{
	struct arena *arena = comparison->arena;
	struct shell *shell = &comparison->shell;
	const char *fresh = comparison->fresh.folder, *touched;

	TRY(prepare_fresh(comparison, edited));
	TRY(shell_open(arena, comparison->fresh.build->workspace, shell));
	vec_push(arena, &comparison->folders,
	         shell_mount(shell, SANDBOX_READ, path_join(arena, edited, "work"),
	                     "/exbuild/edited"));
	vec_push(arena, &comparison->folders,
	         shell_mount(shell, SANDBOX_WRITE, path_join(arena, fresh, "work"),
	                     "/exbuild/work"));
	vec_push(arena, &comparison->folders,
	         path_join(arena,
	                   shell_mount(shell, SANDBOX_WRITE, path_join(arena, fresh, "temp"),
	                               "/exbuild/temp"),
	                   ".exbuild"));
	TRY(show_touched(comparison, edited, &touched));
	TRY(sort_files(comparison, "collect", touched));
	TRY(sort_new_files(comparison));
	return take_step(comparison, "compare", "", diff);
}

static const char *some_of(struct arena *arena, strv names)
{
	size_t count = names.n;

	if (count <= NAMES_SHOWN)
		return strv_join(arena, &names, ", ");
	names.n = NAMES_SHOWN;
	return arena_printf(arena, "%s and %zu more", strv_join(arena, &names, ", "),
	                    count - NAMES_SHOWN);
}

static struct error *write_patch(struct arena *arena, const struct recipe_file *file,
                                 const char *path, const char *diff)
{
	const char *author = errand_git_setting(arena, "--no-type", "user.name");
	const char *name = path_base(path);
	const char *text = arena_printf(
		arena, "Source: written for %s%s%s\nUpstream: not reported\nReason: %s\n\n%s",
		file->id, author ? " by " : "", author ? str_collapse(arena, author) : "",
		str_replace(arena, arena_strndup(arena, name, strlen(name) - strlen(".patch")), "-",
	                    " "),
		diff);

	return file_write(path, text, strlen(text));
}

// The recipe with one more patch, or NULL unless it is plain that this will apply it last.
static const char *with_patch(struct arena *arena, const char *text, const char *word)
{
	const struct script_assignment *last = NULL;
	struct script script = {0};
	autoerror struct error *error = script_scan(arena, text, &script);

	if (error)
		return NULL;
	vec_each (assignment, &script.assignments) {
		if (!streq(assignment->name, PATCHES))
			continue;
		last = assignment;
		// A level holds for all that follows it.
		vec_each (value, &assignment->values)
			if (starts_with(value->value, "-") && !streq(value->value, "-p1"))
				return NULL;
	}
	if (!last)
		return arena_printf(arena, "%s%s\n" PATCHES "+=( %s )\n", text,
		                    ends_with(text, "\n") ? "" : "\n", word);
	// One that is indented, or follows a command, may hold only on some condition.
	if (last->function || (last->offset && text[last->offset - 1] != '\n') ||
	    text[last->end - 1] != ')')
		return NULL;

	int at = (int)last->end - 1;

	return arena_printf(arena,
	                    text[at - 1] == '\n'  ? "%.*s    %s\n%s"
	                    : text[at - 1] == ' ' ? "%.*s%s %s"
	                                          : "%.*s %s%s",
	                    at, text, word, text + at);
}

// What was added at the end may have joined a line that goes on, or a here-document.
static bool lists_last(struct arena *arena, const char *text, const char *word)
{
	const struct script_word *last = NULL;
	struct script script = {0};
	autoerror struct error *error = script_scan(arena, text, &script);

	vec_each (assignment, &script.assignments)
		if (streq(assignment->name, PATCHES) && assignment->values.n)
			last = &assignment->values.v[assignment->values.n - 1];
	return !error && last && last->end - last->offset == strlen(word) &&
	       starts_with(text + last->offset, word);
}

const char *patch_add_to_text(struct arena *arena, const char *bytes, size_t size, const char *word)
{
	const char *mark = starts_with(bytes, BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "",
		   *line_end = strstr(bytes, "\r\n") ? "\r\n" : "\n", *edited;
	char *text = NULL;
	autoerror struct error *error = text_normalise(arena, bytes, size, &text);

	// Only what can be saved again as it was: no UTF-16, and no mixture of line ends.
	if (error || !streq(bytes + strlen(mark), str_replace(arena, text, "\n", line_end)) ||
	    !(edited = with_patch(arena, text, word)) || !lists_last(arena, edited, word))
		return NULL;
	return arena_printf(arena, "%s%s", mark, str_replace(arena, edited, "\n", line_end));
}

static struct error *add_to_recipe(const struct comparison *comparison, const char *name)
{
	struct arena *arena = comparison->arena;
	const struct recipe *recipe = comparison->fresh.build->recipe;
	const char *path = path_join(arena, recipe->file->tree->root, recipe->file->path);
	const char *word = arena_printf(arena, "\"${FILES}\"/%s", name), *text = NULL;
	autodiscard struct new_file file = NEW_FILE;
	autobuf struct buf old = {0};
	struct stat status;

	TRY(file_read_beneath(recipe->file->tree->root, recipe->file->path, &old));
	// A link may be shared by other versions.
	if (comparison->by_default && !recipe->early && lstat(path, &status) == 0 &&
	    S_ISREG(status.st_mode))
		text = patch_add_to_text(arena, buf_text(&old), old.size, word);
	if (text) {
		TRY(new_file_open(&file, path, status.st_mode & 0777));
		TRY(write_all(file.fd, text, strlen(text), path));
		TRY(new_file_commit(&file));
		log_note("added it to %s", path);
	} else if (comparison->by_default && !recipe->early) {
		log_note("add this line to %s, after its other patches:", path);
		printf(PATCHES "+=( -p1 %s )\n", word);
	} else {
		log_note(comparison->prepared ? "add this line at the end of src_prepare in %s:"
		                              : "add this line to src_prepare in %s, in place of "
		                                "what fails there:",
		         path);
		printf("expatch %s\n", word);
	}
	return NULL;
}

// The tree is untrusted, and files/ may be a link.
static struct error *check_place(struct arena *arena, const struct recipe_file *file,
                                 const char *path)
{
	const char *folder = path_folder(arena, path);
	autofree char *real = realpath(folder, NULL);

	if (file_exists(path))
		return error_advise(error_new("%s is there already", path), "give another name");
	if (file_exists(folder) && !(real && path_inside(real, file->tree->root)))
		return error_new("%s leads out of the tree", folder);
	return NULL;
}

struct error *patch_save(struct arena *arena, const struct run_request *request, const char *name)
{
	const struct recipe_file *file = request->build->recipe->file;
	const char *path =
		arena_printf(arena, "%s/%s/files/%s", file->tree->root, file->folder, name);
	struct comparison comparison = {.arena = arena, .fresh = *request};
	autofolder const char *folder = NULL;
	strv unpacked = {0}, diff = {0};

	TRY(check_place(arena, file, path));
	TRY(folder_list(arena, path_join(arena, request->folder, "work"), &unpacked));
	if (!unpacked.n)
		return error_advise(
			error_new("%s has no work folder with sources in it", request->build->name),
			"edit a failed build's, or unpack them in --shell");
	TRY(errand_folder(arena, request->build->workspace->settings, &folder));
	comparison.fresh.folder = folder;
	TRY(compare(&comparison, request->folder, &diff));
	if (comparison.others.n)
		log_note("left out, as binary, made by the build or beside the sources: %s",
		         some_of(arena, comparison.others));
	if (!diff.n)
		return error_new("there are no edits to save in %s/work", request->folder);
	TRY(write_patch(arena, file, path, diff.v[0]));
	log_note("wrote %s, which changes %s; complete its header", path,
	         some_of(arena, comparison.taken));

	struct error *error = add_to_recipe(&comparison, name);

	if (error)
		unlink(path);
	return error;
}
