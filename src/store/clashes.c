// SPDX-License-Identifier: GPL-2.0-or-later
#include "store/clashes.h"

#include "format/format.h"
#include "package/carried.h"
#include "serial/state_file.h"
#include "store/state.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/lock.h"
#include "util/path.h"
#include "util/str.h"

#include <string.h>

// A record is: claim BUILD MADE-FROM PACKAGE VERSION RELATIONS PATH...
enum {
	BUILD = 1,
	MADE_FROM,
	PACKAGE,
	VERSION,
	RELATIONS,
	FIRST_PATH,
};

// Deep enough to part the packages in lib/pythonX.Y/site-packages.
enum {
	FOLDER_DEPTH = 4
};

// The file that holds the claims on a folder -> a strv of the output's paths there.
static struct map group_paths(struct arena *arena, const struct store *store,
                              const struct output *output)
{
	struct map by_folder = {0}, by_file = {0};

	vec_each (file, &output->image->files) {
		const char *end = file->path, *slash;

		for (int depth = 0; depth < FOLDER_DEPTH && (slash = strchr(end + 1, '/')); depth++)
			end = slash;

		autofree char *folder = xasprintf("%s %.*s", output->image->triplet,
		                                  (int)(end - file->path), file->path);
		strv *paths = map_get(&by_folder, folder);

		if (!paths) {
			map_put(arena, &by_folder, arena_strdup(arena, folder),
			        paths = arena_new(arena, strv));
			map_put(arena, &by_file,
			        store_private_path(
					arena, store, "claims/",
					arena_strndup(arena, sha256_of(folder, strlen(folder)).hex,
			                              32)),
			        paths);
		}
		vec_push(arena, paths, file->path);
	}
	return by_file;
}

// Those that can keep another package out: blockers and bounds.
static const char *limiting_relations(struct arena *arena, const struct output *output)
{
	strv specs = {0};

	vec_each (relation, &output->relations)
		if (relation->spec->blocker || relation->spec->ranges.n)
			vec_push(arena, &specs, relation->spec->text);
	return strv_join(arena, &specs, " ");
}

static bool rules_out(struct arena *arena, const char *relations, const char *package,
                      const char *version_text)
{
	strv specs = strv_words(arena, relations);
	struct version *version;
	autoerror struct error *damage = version_parse(arena, version_text, &version);

	for (size_t i = 0; !damage && i < specs.n; i++) {
		struct spec *spec;
		autoerror struct error *error = spec_parse(arena, specs.v[i], &spec);

		if (!error && streq(spec->package, package) &&
		    spec_matches_version(spec, version) == spec->blocker)
			return true;
	}
	return false;
}

// Whether the folder still has that build, in a family that is being packed.
static bool is_current(struct arena *arena, const struct pack_request *request, const strv *claim)
{
	strv formats = strv_words(arena, FORMAT_NAMES);
	struct sha256 made_from;

	if (!sha256_parse(claim->v[MADE_FROM], &made_from))
		return false;

	struct store_state state =
		store_state_read(arena, request->store, claim->v[BUILD], made_from);

	vec_each (format, &formats)
		if ((formats_families(&(strv){format, 1}) & formats_families(&request->formats)) &&
		    store_state_confirm(arena, &state, *format).n)
			return true;
	return false;
}

// `judged` has the builds of which no more need be said.
static void check_claim(struct arena *arena, const struct pack_request *request,
                        const struct output *output, const strv *claim, struct map *judged,
                        audit *findings)
{
	autoarena struct arena scratch = {0};
	const struct image_file *shared = NULL;
	const char *package = claim->v[PACKAGE];

	// A prefix holds one package of a name.
	if (streq(path_base(package), output->name) || map_has(judged, claim->v[BUILD]))
		return;
	// Files move between a channel's packages, and its solver has kept those apart.
	if (request->together.n && starts_with(package, CARRIED) &&
	    !strv_has(&request->together, claim->v[BUILD]))
		return;
	for (size_t i = FIRST_PATH; !shared && i < claim->n; i++)
		shared = image_find(output->image, claim->v[i]);
	if (!shared)
		return;
	map_put(arena, judged, arena_strdup(arena, claim->v[BUILD]), NULL);
	if (rules_out(&scratch, limiting_relations(&scratch, output), package, claim->v[VERSION]) ||
	    rules_out(&scratch, claim->v[RELATIONS], output->qualified_name,
	              output->version->text) ||
	    !is_current(&scratch, request, claim))
		return;
	audit_add(
		arena, findings, "file-clash", shared->stored_path,
		arena_printf(
			&scratch,
			"rename or remove it in one of them, or add !%s to DEPENDENCIES under run, "
			"or delete that one's packages if they are out of date",
			package),
		"is also in %s, and installers would let one overwrite the other", claim->v[BUILD]);
}

// Only one version of a build's outputs is ever installed, so they claim as one.
static const struct output *whole_of(const struct pack_request *request)
{
	return request->outputs.v[0]->whole ? request->outputs.v[0]->whole : request->outputs.v[0];
}

struct error *clashes_find(struct arena *arena, const struct pack_request *request, audit *findings,
                           int *lock)
{
	autoarena struct arena scratch = {0};
	struct map groups = group_paths(&scratch, request->store, whole_of(request)), judged = {0};

	TRY(lock_exclusive(store_private_path(arena, request->store, "claims/", "lock"), NULL,
	                   lock));
	map_each (group, &groups) {
		autoarena struct arena turn = {0};
		records claims = state_file_read(&turn, group->key);

		vec_each (claim, &claims)
			if (record_is(claim, "claim", FIRST_PATH))
				check_claim(arena, request, whole_of(request), claim, &judged,
				            findings);
	}
	return NULL;
}

static struct error *write_claim(const struct pack_request *request, const struct output *output,
                                 const char *file, const strv *paths)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0};
	records claims = state_file_read(&scratch, file);
	const char *head[] = {output->build_name, request->made_from.hex, output->qualified_name,
	                      output->version->text, limiting_relations(&scratch, output)};
	strv fields = {0};

	vec_each (claim, &claims) {
		strv others = record_list(claim);

		if (record_is(claim, "claim", FIRST_PATH) &&
		    !(streq(claim->v[BUILD], output->build_name) &&
		      streq(claim->v[PACKAGE], output->qualified_name)))
			record_add_list(&text, "claim", &others);
	}
	strv_extend(&scratch, &fields, &(strv){head, ARRAY_SIZE(head)});
	strv_extend(&scratch, &fields, paths);
	record_add_list(&text, "claim", &fields);
	return state_file_write(file, &text);
}

struct error *clashes_claim(const struct pack_request *request)
{
	autoarena struct arena scratch = {0};
	struct map groups = group_paths(&scratch, request->store, whole_of(request));

	map_each (group, &groups)
		TRY(write_claim(request, whole_of(request), group->key, group->value));
	return NULL;
}

static struct error *forget_in(const struct store *store, const char *file)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0};
	records claims = state_file_read(&scratch, file);
	size_t kept = 0;

	vec_each (claim, &claims) {
		strv fields = record_list(claim);

		if (record_is(claim, "claim", FIRST_PATH) &&
		    file_exists(store_private_path(&scratch, store, "stamps/", claim->v[BUILD]))) {
			record_add_list(&text, "claim", &fields);
			kept++;
		}
	}
	if (!kept)
		return folder_remove(file);
	return kept < claims.n ? state_file_write(file, &text) : NULL;
}

struct error *clashes_forget(const struct store *store)
{
	autoarena struct arena scratch = {0};
	const char *folder = store_private_path(&scratch, store, "claims", "");
	strv names;

	TRY(folder_list(&scratch, folder, &names));
	vec_each (name, &names)
		if (!streq(*name, "lock"))
			TRY(forget_in(store, path_join(&scratch, folder, *name)));
	return NULL;
}
