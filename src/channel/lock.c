// SPDX-License-Identifier: GPL-2.0-or-later
#include "channel/lock.h"

#include "repo/conf.h"
#include "util/path.h"
#include "util/str.h"

#include <string.h>

#define NAME_CHARACTERS LETTERS DIGITS "._-+"
#define FORMAT "1"
#define REMEDY "restore the file, or delete it and run exbuild --lock"

enum {
	MOST_SOLUTIONS = 1000,
	MOST_PACKAGES = 10000, // in one solution, whose needs are followed by recursion
};

const char *want_name(struct arena *arena, const char *want)
{
	return arena_strndup(arena, want, strspn(want, NAME_CHARACTERS));
}

// With a ':' or a '/', a spec could name an address of its own.
bool want_is_valid(const char *want)
{
	return made_of(want, NAME_CHARACTERS " *<>=!~,|") && strchr(LETTERS DIGITS "_", *want);
}

bool locked_parse(struct arena *arena, const char *path, const char *hash, struct locked *package)
{
	const char *folder = path_folder(arena, path), *file = path_base(path);
	const char *ending = ends_with(file, ".conda") ? ".conda" : ".tar.bz2";

	if (!made_of(path, NAME_CHARACTERS "/!") || strstr(path, "..") || *path == '/' ||
	    strstr(path, "//") || !strchr(folder, '/') || !ends_with(file, ending))
		return false;

	char *name = arena_strndup(arena, file, strlen(file) - strlen(ending)),
	     *build = strrchr(name, '-');
	char *version = build ? memrchr(name, '-', (size_t)(build - name)) : NULL;

	if (!version || version == name || version + 1 == build || !build[1])
		return false;
	*version++ = *build++ = '\0';
	*package = (struct locked){
		path_folder(arena, folder), path_base(folder), file, name, version, build};
	return sha256_parse(hash, &package->sha256);
}

static struct error *read_package(struct arena *arena, const strv *words, struct solution *solution)
{
	struct locked *package = arena_new(arena, struct locked);

	if (words->n < 3 || !locked_parse(arena, words->v[1], words->v[2], package))
		return error_new("a package takes CHANNEL/SUBDIR/FILE and a sha256");
	if (map_has(&solution->packages, package->name))
		return error_new("the solution has %s twice", package->name);
	if (map_size(&solution->packages) == MOST_PACKAGES)
		return error_new("the solution has more than %d packages", MOST_PACKAGES);
	package->needs = (strv){words->v + 3, words->n - 3};
	map_put(arena, &solution->packages, package->name, package);
	return NULL;
}

static struct error *read_line(struct arena *arena, const strv *words, struct lock *lock)
{
	struct solution *solution =
		lock->solutions.n ? lock->solutions.v[lock->solutions.n - 1] : NULL;
	const char *kind = words->v[0],
		   *rest = strv_join(arena, &(strv){words->v + 1, words->n - 1}, " ");

	if (streq(kind, "format") && words->n == 2)
		return streq(rest, FORMAT) ? NULL
		                           : error_advise(error_new("the lock has format %s, and "
		                                                    "this exbuild knows " FORMAT,
		                                                    rest),
		                                          "upgrade exbuild");
	if (streq(kind, "solution") && made_of(rest, NAME_CHARACTERS "/ ")) {
		vec_push(arena, &lock->solutions,
		         arena_copy(arena, &(struct solution){rest}, sizeof(*solution)));
		return lock->solutions.n > MOST_SOLUTIONS
		               ? error_new("the lock has more than %d solutions", MOST_SOLUTIONS)
		               : NULL;
	}
	if (solution && streq(kind, "package"))
		return read_package(arena, words, solution);
	if (!solution || !has_word("want lack", kind) || !want_is_valid(rest))
		return error_new("this is no line of a lock");
	vec_push(arena, streq(kind, "want") ? &solution->wants : &solution->lacks, rest);
	return NULL;
}

// A merge can lose a line, and a build would then go without that package.
static struct error *check_needs(const struct lock *lock, const conf_lines *lines)
{
	size_t solutions = 0;

	vec_each (line, lines) {
		const strv *words = &line->words;

		solutions += streq(words->v[0], "solution");
		for (size_t i = 3; streq(words->v[0], "package") && i < words->n; i++)
			if (!map_has(&lock->solutions.v[solutions - 1]->packages, words->v[i]))
				return error_at(line->place,
				                "the package needs %s, which its solution lacks",
				                words->v[i]);
	}
	return NULL;
}

struct error *lock_read(struct arena *arena, const char *folder, struct lock *lock)
{
	conf_lines lines;
	struct error *error = conf_read(arena, folder, LOCK_NAME, &lines);

	*lock = (struct lock){0};
	for (size_t i = 0; !error && i < lines.n; i++)
		error = error_locate(read_line(arena, &lines.v[i].words, lock), lines.v[i].place);
	if (!error)
		error = check_needs(lock, &lines);
	return error && !error_advice(error) ? error_advise(error, REMEDY) : error;
}

static void print_sorted(struct arena *arena, const char *kind, const strv *given, struct buf *text)
{
	strv lines = {0};

	strv_extend(arena, &lines, given);
	strv_sort(&lines);
	vec_each (line, &lines)
		buf_printf(text, "%s %s\n", kind, *line);
}

void lock_print(const struct lock *lock, struct buf *text)
{
	autoarena struct arena scratch = {0};

	buf_puts(text, "# Written by exbuild; commit it. `exbuild --lock` brings it up to "
	               "date.\nformat " FORMAT "\n");
	vec_each (each, &lock->solutions) {
		const struct solution *solution = *each;
		strv names = {0};

		buf_printf(text, "\nsolution %s\n", solution->heading);
		print_sorted(&scratch, "want", &solution->wants, text);
		print_sorted(&scratch, "lack", &solution->lacks, text);
		map_each (entry, &solution->packages)
			vec_push(&scratch, &names, entry->key);
		strv_sort(&names);
		vec_each (name, &names) {
			const struct locked *package = map_get(&solution->packages, *name);

			buf_printf(text, "package %s/%s/%s %s%s%s\n", package->channel,
			           package->subdir, package->file, package->sha256.hex,
			           package->needs.n ? " " : "",
			           strv_join(&scratch, &package->needs, " "));
		}
	}
}
