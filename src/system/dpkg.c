// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/dpkg.h"

#include "system/files.h"
#include "system/machine.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <ctype.h>
#include <fnmatch.h>

#define DPKG_INFO "/var/lib/dpkg/info"
#define DPKG_STATUS "/var/lib/dpkg/status"

// Appends the dependencies between the commas.
static void add_specs(struct arena *arena, const char *text, struct map *specs)
{
	strv parts = strv_split(arena, text, ',');

	vec_each (part, &parts)
		if (*(*part = str_collapse(arena, *part)))
			map_put(arena, specs, *part, NULL);
}

static void set_owners(struct arena *arena, struct map *owners, const char *soname,
                       const struct map *specs)
{
	strv *kept = arena_new(arena, strv);

	map_each (spec, specs)
		vec_push(arena, kept, arena_strdup(arena, spec->key));
	if (kept->n)
		map_put(arena, owners, arena_strdup(arena, soname), kept);
}

// libc6-i386 speaks of libc.so.6 too. A package whose name does not give its architecture counts
// only if it has the library where this machine's programs look.
static bool is_native(const struct system *system, const char *name, const char *soname)
{
	static const char *const folders[] = {"/lib", "/lib64", "/lib/*-linux-*"};
	autoarena struct arena scratch = {0};
	autobuf struct buf list = {0};

	if (strchr(name, ':'))
		return true;
	system_read_if_there(system,
	                     arena_printf(&scratch, DPKG_INFO "/%.*s.list",
	                                  (int)(strrchr(name, '.') - name), name),
	                     &list);

	strv paths = text_lines(&scratch, buf_text(&list));

	vec_each (path, &paths) {
		const char *folder = path_folder(
			&scratch, *path + (starts_with(*path, "/usr/") ? strlen("/usr") : 0));

		for (size_t i = 0; streq(path_base(*path), soname) && i < ARRAY_SIZE(folders); i++)
			if (fnmatch(folders[i], folder, FNM_PATHNAME) == 0)
				return true;
	}
	return false;
}

// Takes the lines such as "libz 1 zlib1g (>= 1:1.2)" that are about one of the sonames. As for
// dpkg, only a file's first line about a library counts.
static struct error *read_shlibs(struct arena *arena, const struct system *system, const char *name,
                                 const strv *sonames, struct map *owners)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0};
	struct map seen = {0};

	TRY(system_read(system, path_join(&scratch, DPKG_INFO, name), &text));

	strv lines = text_lines(&scratch, buf_text(&text));

	vec_each (line, &lines) {
		strv words = strv_words(&scratch, *line);

		if (words.n < 3)
			continue;

		const char *soname = arena_printf(&scratch, "%s.so.%s", words.v[0], words.v[1]);

		if (!strv_has(sonames, soname))
			soname = arena_printf(&scratch, "%s-%s.so", words.v[0], words.v[1]);
		if (!strv_has(sonames, soname) || map_has(&seen, soname))
			continue;
		map_put(&scratch, &seen, soname, NULL);
		if (!is_native(system, name, soname))
			continue;

		const strv *earlier = map_get(owners, soname);
		struct map specs = {0};

		if (earlier)
			add_specs(&scratch, strv_join(&scratch, earlier, ","), &specs);
		add_specs(&scratch, strv_join(&scratch, &(strv){words.v + 2, words.n - 2, 0}, " "),
		          &specs);
		set_owners(arena, owners, soname, &specs);
	}
	return NULL;
}

// A tilde comes before the end of a run of non-digits, and letters before all else.
static int weight(char character)
{
	if (!character || isdigit((unsigned char)character))
		return 0;
	return character == '~' ? -1
	                        : (unsigned char)character + (strchr(LETTERS, character) ? 0 : 256);
}

static int compare_runs(const char *a, const char *b)
{
	while (*a || *b) {
		for (; weight(*a) || weight(*b); a++, b++)
			if (*a != *b)
				return weight(*a) - weight(*b);

		int order = compare_digit_runs(&a, &b);

		if (order)
			return order;
	}
	return 0;
}

// The epoch, the upstream version and the revision.
static void split_version(char *text, const char *parts[3])
{
	char *colon = strchr(text, ':'), *dash = strrchr(text, '-');

	parts[0] = colon ? text : "";
	parts[1] = colon ? colon + 1 : text;
	parts[2] = dash ? dash + 1 : "";
	if (colon)
		*colon = '\0';
	if (dash)
		*dash = '\0';
}

int dpkg_version_compare(const char *a, const char *b)
{
	autofree char *first = xstrdup(a), *second = xstrdup(b);
	const char *ours[3], *theirs[3];
	int order = 0;

	split_version(first, ours);
	split_version(second, theirs);
	for (size_t i = 0; !order && i < ARRAY_SIZE(ours); i++)
		order = compare_runs(ours[i], theirs[i]);
	return order;
}

// A dependency of a symbols file, and the version for its #MINVER#, or NULL while it is not needed.
struct symbols_template {
	const char *text, *version;
};

// Reads one library's part of a symbols file, as deb-symbols(5) has it: the rest of its first line,
// further templates after '|', and lines of SYMBOL VERSION [NUMBER-OF-TEMPLATE].
static struct map symbols_depends(struct arena *arena, const char *first, char *const *lines,
                                  const struct map *used)
{
	VEC(struct symbols_template) templates = {0};
	const char *oldest = NULL;
	struct map depends = {0};

	vec_push(arena, &templates, (struct symbols_template){first});
	for (; *lines && strchr(" |*#", **lines); lines++) {
		strv words = strv_words(arena, **lines == ' ' ? *lines : NULL);
		size_t number = words.n > 2 ? strtoul(words.v[2], NULL, 10) : 0;

		if (**lines == '|')
			vec_push(arena, &templates, (struct symbols_template){*lines + 1});
		if (words.n < 2 || number >= templates.n)
			continue;

		const char **version = &templates.v[number].version;

		if (!number && (!oldest || dpkg_version_compare(words.v[1], oldest) < 0))
			oldest = words.v[1];
		if ((used ? map_has(used, words.v[0]) : !number) &&
		    (!*version || dpkg_version_compare(words.v[1], *version) > 0))
			*version = words.v[1];
	}
	if (!templates.v[0].version)
		templates.v[0].version = oldest ? oldest : "0";
	vec_each (template, &templates) {
		if (!template->version)
			continue;

		const char *bound = streq(template->version, "0")
		                            ? ""
		                            : arena_printf(arena, "(>= %s)", template->version);

		add_specs(arena, str_replace(arena, template->text, "#MINVER#", bound), &depends);
	}
	return depends;
}

static struct error *read_symbols(struct arena *arena, const struct system *system,
                                  const char *name, const strv *sonames, const struct map *used,
                                  struct map *owners)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0};

	TRY(system_read(system, path_join(&scratch, DPKG_INFO, name), &text));

	strv lines = text_lines(&scratch, buf_text(&text));

	struct map seen = {0};

	for (char **line = strv_argv(&scratch, &lines); *line; line++) {
		vec_each (soname, sonames) {
			const char *rest = skip_prefix(*line, *soname);

			if (!rest || *rest != ' ' || map_has(&seen, *soname))
				continue;
			map_put(&scratch, &seen, *soname, NULL);
			if (!is_native(system, name, *soname))
				continue;

			struct map specs = symbols_depends(&scratch, rest, line + 1, used);

			set_owners(arena, owners, *soname, &specs);
		}
	}
	return NULL;
}

struct error *dpkg_library_owners(struct arena *arena, const struct system *system,
                                  const char *architecture, const strv *sonames,
                                  const struct map *used, struct map *owners)
{
	autoarena struct arena scratch = {0};
	strv files = system_list(&scratch, system, DPKG_INFO), symbols = {0};
	// By package with a shlibs file; not NULL if that named a soname.
	struct map has_owned = {0};

	vec_each (file, &files) {
		const char *ending = strrchr(*file, '.');

		if (!ending || !has_word(".shlibs .symbols", ending))
			continue;

		const char *package = arena_strndup(&scratch, *file, ending - *file);
		const char *colon = strchr(package, ':');
		size_t before = map_size(owners);

		if (colon && !streq(colon + 1, architecture))
			continue;
		if (streq(ending, ".symbols")) {
			vec_push(&scratch, &symbols, package);
			continue;
		}
		TRY(read_shlibs(arena, system, *file, sonames, owners));
		map_put(&scratch, &has_owned, package, map_size(owners) > before ? package : NULL);
	}
	// These files are large, so only those are read that can have a say.
	vec_each (package, &symbols)
		if (map_has(&has_owned, *package) ? used && map_get(&has_owned, *package)
		                                  : map_size(owners) < sonames->n)
			TRY(read_symbols(arena, system,
			                 arena_printf(&scratch, "%s.symbols", *package), sonames,
			                 used, owners));
	return NULL;
}

strv dpkg_file_owners(struct arena *arena, const struct system *system, const strv *paths)
{
	autoarena struct arena scratch = {0};
	struct map unowned = {0};
	strv lists = paths->n ? system_list(&scratch, system, DPKG_INFO) : (strv){0}, owners = {0};

	// With a merged /usr, dpkg may know a file under either path.
	vec_each (path, paths) {
		map_put(&scratch, &unowned, *path, *path);
		if (starts_with(*path, "/usr/"))
			map_put(&scratch, &unowned, *path + strlen("/usr"), *path);
	}
	vec_each (list, &lists) {
		autobuf struct buf text = {0};

		if (!ends_with(*list, ".list"))
			continue;
		system_read_if_there(system, path_join(&scratch, DPKG_INFO, *list), &text);

		size_t length =
			strchr(*list, ':') ? strcspn(*list, ":") : strlen(*list) - strlen(".list");

		for (char *rest = text.data, *line; (line = strsep(&rest, "\n"));) {
			if (!map_get(&unowned, line))
				continue;
			map_put(&scratch, &unowned, arena_strdup(&scratch, line), NULL);
			strv_add_once(arena, &owners, arena_strndup(arena, *list, length));
		}
	}
	return owners;
}

// The first word of a field in one paragraph of the database, or NULL.
static const char *field_of(struct arena *arena, const char *paragraph, const char *field)
{
	const char *found = strstr(paragraph, field);

	if (!found)
		return NULL;
	found += strlen(field);
	return arena_strndup(arena, found, strcspn(found, " \n"));
}

strv dpkg_named_in(struct arena *arena, const char *paragraph, const char *field)
{
	const char *start = arena_printf(arena, "\n%s: ", field), *at = strstr(paragraph, start);
	strv names = {0};

	for (at = at ? at + strlen(start) : ""; *at && *at != '\n'; at += strspn(at, ",| ")) {
		vec_push(arena, &names, arena_strndup(arena, at, strcspn(at, " :,\n")));
		at += strcspn(at, ",|\n");
	}
	return names;
}

dpkg_packages dpkg_installed(struct arena *arena, const struct system *system)
{
	autobuf struct buf status = {0};
	dpkg_packages packages = {0};

	buf_putc(&status, '\n');
	system_read_if_there(system, DPKG_STATUS, &status);
	buf_puts(&status, "\n\n");
	for (char *at = status.data, *end; (end = strstr(at, "\n\n")); at = end + 1) {
		*end = '\0';

		const char *name = field_of(arena, at, "\nPackage: "),
			   *source = field_of(arena, at, "\nSource: "),
			   *version = field_of(arena, at, "\nVersion: ");

		if (!name || !version || !strstr(at, " ok installed\n"))
			continue;
		if (strchr(version, ':'))
			version = strchr(version, ':') + 1;
		if (strstr(version, "really"))
			version = strstr(version, "really") + strlen("really");
		vec_push(arena, &packages,
		         (struct dpkg_package){name, source ? source : name, version,
		                               arena_strdup(arena, at)});
	}
	return packages;
}

const char *dpkg_library_source(struct arena *arena, const struct system *system,
                                const char *soname)
{
	autoarena struct arena scratch = {0};
	struct map owners = {0};
	autoerror struct error *error =
		dpkg_library_owners(&scratch, system, machine_of_system(&scratch, system).debian,
	                            &(strv){&soname, 1, 1}, NULL, &owners);
	const strv *specs = map_get(&owners, soname);

	if (error || !specs)
		return NULL;

	const char *name = arena_strndup(arena, specs->v[0], strcspn(specs->v[0], " |"));
	dpkg_packages installed = dpkg_installed(&scratch, system);

	vec_each (package, &installed)
		if (streq(package->name, name))
			return arena_strdup(arena, package->source);
	return name;
}
