// SPDX-License-Identifier: GPL-2.0-or-later
#include "package/carried.h"

#include "channel/fetch.h"
#include "channel/lock.h"
#include "package/dialect.h"
#include "package/libraries.h"
#include "package/relations.h"
#include "serial/json.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <string.h>

// Every pin asks for it, so that a recipe's package of the same name never fits.
#define SLOT "+locked"

const char *carried_name(struct arena *arena, const struct locked *package, enum family family)
{
	return family == FAMILY_CONDA ? NULL : dialects[family]->default_name(arena, package->name);
}

static const char *suffix_for(const char *word)
{
	return has_word("a alpha dev", word) ? "_alpha"
	       : has_word("b beta", word)    ? "_beta"
	       : has_word("pre", word)       ? "_pre"
	       : has_word("c rc", word)      ? "_rc"
	                                     : "_p";
}

// conda takes any run of numbers and words. A last letter, as in 2026c or 1.1.1w, means a later
// release to everyone else. An epoch becomes a first number that is above any date.
static const char *respell(struct arena *arena, const char *at)
{
	autobuf struct buf text = {0};
	bool plain = true, open = false;

	for (at = lower_case(arena, at); *at;) {
		size_t digits = strspn(at, DIGITS), letters = strspn(at, LETTERS);

		for (; digits > 1 && *at == '0'; digits--)
			at++;
		if (digits)
			buf_printf(&text, "%s%.*s%s",
			           open || !text.size ? ""
			           : plain            ? "."
			                              : "_p",
			           (int)digits, at, at[digits] == '!' ? "000000000" : "");
		else if (letters == 1 && !at[1] && plain && text.size)
			buf_putc(&text, *at);
		else if (letters)
			buf_printf(&text, "%s%s", text.size ? "" : "0",
			           suffix_for(arena_strndup(arena, at, letters)));
		plain = plain && !letters;
		open = letters || (open && !digits);
		at += digits + letters ? digits + letters : 1;
	}
	return text.size ? buf_copy(arena, &text) : "0";
}

const struct version *carried_version(struct arena *arena, const struct dependency *package)
{
	json_auto_t *index = locked_info(package, "index.json");
	json_int_t number = json_integer_value(json_object_get(index, "build_number"));
	const char *text = respell(arena, package->locked->version);
	struct version *version = NULL;

	if (number > 0)
		text = arena_printf(arena, "%s-r%" JSON_INTEGER_FORMAT, text, number);
	error_free(version_parse(arena, text, &version));
	return version;
}

// What a term of a conda spec says against later versions, as a range of exheres-0; or NULL.
static const char *upper_bound(struct arena *arena, const char *term)
{
	const char *number = term + strspn(term, "<>=!~");
	char *version = arena_strndup(arena, number, strcspn(number, "*"));

	if (strchr(">!", *term) || !*version)
		return NULL;
	if (*term == '~' && strchr(version, '.'))
		*strrchr(version, '.') = '\0';
	if (*term != '<')
		return arena_printf(arena, "=%s*", respell(arena, version));
	if (term[1] == '=')
		return arena_printf(arena, "<%s_p", respell(arena, version));
	return arena_printf(arena, "<%s", respell(arena, version));
}

static void add_bounds(struct arena *arena, const char *want, const struct locked *package,
                       struct pin *pin)
{
	const char *rest = want + strlen(package->name);
	strv words = strv_words(arena, rest);
	strv terms = !words.n                  ? (strv){0}
	             : strchr(words.v[0], '|') ? strv_words(arena, package->version)
	                                       : strv_split(arena, words.v[0], ',');

	vec_each (term, &terms) {
		const char *bound = upper_bound(arena, *term);

		if (bound)
			strv_add_once(arena, &pin->specs,
			              arena_printf(arena, "locked/package[%s]", bound));
	}
}

static struct pin pin_on(struct arena *arena, const struct dependency *package,
                         const linked_libraries *libraries)
{
	struct pin pin = {arena_printf(arena, CARRIED "%s", package->package),
	                  .version = carried_version(arena, package)};

	for (enum family family = 0; family < FAMILY_COUNT; family++)
		pin.names[family] = carried_name(arena, package->locked, family);
	vec_push(arena, &pin.needs, ":" SLOT);
	vec_each (library, libraries)
		if (library->provider && streq(library->provider, package->folder))
			vec_push(arena, &pin.needs, path_base(library->soname));
	return pin;
}

static void add_with_needs(struct arena *arena, const dependency_list *beside, const char *name,
                           struct map *seen, dependency_list *list)
{
	const struct dependency *package = locked_named(beside, name);

	if (!package || map_has(seen, name))
		return;
	map_put(arena, seen, name, NULL);
	vec_each (need, &package->locked->needs)
		add_with_needs(arena, beside, *need, seen, list);
	vec_push(arena, list, *package);
}

dependency_list carried_for(struct arena *arena, const dependency_list *beside,
                            const output_list *outputs)
{
	dependency_list list = {0};
	struct map seen = {0};

	vec_each (output, outputs)
		vec_each (relation, &(*output)->relations)
			if (relation->locked)
				add_with_needs(arena, beside, relation->locked->name, &seen, &list);
	return list;
}

void carried_pin(struct arena *arena, const dependency_list *beside, struct output *output)
{
	linked_libraries libraries = libraries_linked(arena, output->image);

	vec_each (package, beside) {
		struct pin pin = {0};

		vec_each (relation, &output->relations) {
			if (relation->locked != package->locked)
				continue;
			if (!pin.package)
				pin = pin_on(arena, package, &libraries);
			add_bounds(arena, relation->conda_spec, package->locked, &pin);
		}
		if (pin.package)
			vec_push(arena, &output->pins, pin);
	}
}

static bool has_script(const struct dependency *package, const char *ending)
{
	autofree char *path = xasprintf("%s/bin/.%s-%s", package->folder, package->package, ending);

	return file_exists(path);
}

struct error *carried_check(const struct dependency *package, enum family family)
{
	autoarena struct arena scratch = {0};
	json_auto_t *index = locked_info(package, "index.json");
	// Without phases, one of ours has a script only for what these formats do themselves.
	bool scripted =
		json_object_get(index, BUILD_INFO_KEY)
			? has_script(package, "phases")
			: has_script(package, "post-link.sh") || has_script(package, "pre-link.sh");

	if (has_word("python pypy", package->package))
		return error_advise(
			error_new("the format puts modules where that Python does not look"),
			"give -f conda, or list dev-lang/python and its modules under provided:");
	if (scripted)
		return error_new("it has a link script, which only conda's installers can run");
	if (starts_with(package->locked->subdir, "win-"))
		return error_new("its files are laid out for conda on Windows");
	if (!dialects[family]->takes_name(carried_name(&scratch, package->locked, family)))
		return error_new("the format cannot hold that name");
	return NULL;
}

struct licences {
	struct arena *arena;
	const char *folder;
	struct output *output;
};

static struct error *add_licence(void *context, struct walk_entry *entry)
{
	const struct licences *licences = context;
	struct arena *arena = licences->arena;
	autobuf struct buf text = {0};

	if (!S_ISREG(entry->status.st_mode))
		return NULL;
	TRY(file_read_beneath(licences->folder, entry->path, &text));

	// An mpk has a file "copyright" of its own, and takes only names in ASCII.
	char *name = arena_printf(arena, "%s%s", entry->path,
	                          streq(entry->path, "copyright") ? ".upstream" : "");

	for (char *at = name; *(at += strspn(at, LETTERS DIGITS "/._-+"));)
		*at = '_';
	vec_push(arena, &licences->output->licence_texts,
	         (struct named_text){name, buf_copy(arena, &text)});
	return NULL;
}

static const char *text_at(struct arena *arena, const json_t *object, const char *key)
{
	return str_trim(arena, json_text_at(object, key));
}

static void describe_needs(struct arena *arena, const dependency_list *before,
                           const struct dependency *package, const json_t *index,
                           struct output *output)
{
	linked_libraries libraries = libraries_linked(arena, output->image);
	size_t number;
	json_t *want;

	vec_each (name, &package->locked->needs) {
		const struct dependency *need = locked_named(before, *name);

		if (need) {
			struct pin pin = pin_on(arena, need, &libraries);

			json_array_foreach (json_object_get(index, "depends"), number, want)
				if (json_is_string(want) &&
				    streq(want_name(arena, json_string_value(want)), *name))
					add_bounds(arena, json_string_value(want), need->locked,
					           &pin);
			vec_push(arena, &output->pins, pin);
		} else if (!starts_with(*name, "__")) {
			// It closes a cycle.
			struct spec spec = {*name, .package = *name};
			struct relation later = {arena_copy(arena, &spec, sizeof(spec)),
			                         .later = true};

			for (enum family family = 0; family < FAMILY_COUNT; family++)
				later.names[family] = carried_name(
					arena, &(struct locked){.name = *name}, family);
			vec_push(arena, &output->relations, later);
		}
	}
}

struct error *carried_describe(struct arena *arena, const dependency_list *before,
                               const struct dependency *package, struct output *output)
{
	json_auto_t *index = locked_info(package, "index.json"),
		    *about = locked_info(package, "about.json");
	struct licences licences = {arena, path_join(arena, package->folder, "info/licenses"),
	                            output};
	autoclose int folder = open(package->folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
	autoclose int texts = open_beneath(folder, "info/licenses", O_RDONLY | O_DIRECTORY);

	output->name = package->package;
	output->qualified_name = arena_printf(arena, CARRIED "%s", output->name);
	output->version = carried_version(arena, package);
	output->id = arena_printf(arena, "%s-%s", output->qualified_name, output->version->text);
	output->slot = SLOT;
	output->channel_glibc = true;
	output->sources = package->locked->sha256;
	output->summary = str_collapse(arena, text_at(arena, about, "summary"));
	output->description = arena_printf(arena, "The files of %s from %s.", package->locked->file,
	                                   package->locked->channel);
	output->homepage = text_at(arena, about, "home");
	output->licence = output->spdx_licence =
		str_collapse(arena, text_at(arena, index, "license"));
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		output->names[family] = dialects[family]->default_name(arena, output->name);
	describe_needs(arena, before, package, index, output);
	// A library's name may be a link into another package, as libblas.so.3 is.
	vec_each (file, &output->image->files)
		if (strstr(path_base(file->path), ".so"))
			strv_add_once(arena, &output->offers, path_base(file->path));
	describe_offers(arena, output);
	return texts < 0 ? NULL : folder_walk_fd(texts, add_licence, &licences);
}
