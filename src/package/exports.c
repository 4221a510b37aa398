// SPDX-License-Identifier: GPL-2.0-or-later
#include "package/exports.h"

#include "channel/fetch.h"
#include "channel/lock.h"
#include "package/exposed.h"
#include "package/libraries.h"
#include "system/libraries.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <string.h>

static void add(struct arena *arena, struct output *output, const struct spec *spec,
                const char *want, const struct locked *locked)
{
	struct relation relation = {spec, .conda_spec = want, .locked = locked};

	relation.names[FAMILY_CONDA] = want_name(arena, want);
	vec_each (other, &output->relations)
		if (other->conda_spec && streq(other->conda_spec, want))
			return;
	vec_push(arena, &output->relations, relation);
}

// The recipe has no spec for it.
static void add_export(struct arena *arena, struct output *output, const char *want,
                       const struct locked *locked)
{
	const char *channel = locked ? locked->channel : "conda", *name = want_name(arena, want);
	const char *package = path_join(arena, channel, name);

	add(arena, output,
	    arena_copy(
		    arena,
		    &(struct spec){package, .category = channel, .name = name, .package = package},
		    sizeof(struct spec)),
	    want, locked);
}

void relate_to_locked(struct arena *arena, const struct dependency *package, struct output *output)
{
	add_export(arena, output, package->package, package->locked);
}

void relate_to_channel(struct arena *arena, const struct dependency *need, struct output *output)
{
	add(arena, output, need->leaf->spec, need->want, need->locked);
}

static strv names_in(struct arena *arena, const struct dependency *package, const char *folder)
{
	strv names = {0};

	error_free(folder_list(arena, path_join(arena, package->folder, folder), &names));
	return names;
}

static bool has_libraries(struct arena *arena, const struct dependency *package)
{
	strv names = names_in(arena, package, "lib");

	vec_each (name, &names)
		if (strstr(*name, ".so"))
			return true;
	return false;
}

// Whether it has no more than what a build needs of a library, as zlib beside libzlib.
static bool serves_only_builds(struct arena *arena, const struct dependency *package)
{
	strv top = names_in(arena, package, ""), shared = names_in(arena, package, "share"),
	     lib = names_in(arena, package, "lib");

	vec_each (name, &top)
		if (!has_word("include info lib share", *name))
			return false;
	vec_each (name, &shared)
		if (!has_word("aclocal cmake doc info licenses man pkgconfig", *name))
			return false;
	vec_each (name, &lib)
		if (!has_word("cmake pkgconfig", *name) && !ends_with(*name, ".a") &&
		    !ends_with(*name, ".so"))
			return false;
	return true;
}

// With no word from the package, its first number is taken to be that of its interface.
static const char *compatible_with(struct arena *arena, const char *name, const char *version)
{
	return arena_printf(arena, "%s >=%s,%.*s.*", name, version, (int)strcspn(version, "."),
	                    version);
}

struct exporter {
	struct arena *arena;
	const dependency_list *all;
	dependency_list beside;
	struct output *output;
	struct map linked; // the names of the packages beside it
};

// As in rattler-build: a tool gives only its strong ones, and a noarch package gets only those for
// its kind.
static strv exports_of(const struct exporter *exporter, const struct dependency *package)
{
	const char *kinds = exporter->output->noarch ? (package->for_builder ? "" : "noarch")
	                    : package->for_builder   ? "strong"
	                                             : "weak strong";

	return locked_exports(exporter->arena, package, kinds, &exporter->output->unread_export);
}

// Adds what one package exports of another. Returns whether there is any.
static bool take_exports_of(const struct exporter *exporter, const struct dependency *from,
                            const struct dependency *package)
{
	strv specs = exports_of(exporter, from);
	bool any = false;

	vec_each (spec, &specs) {
		if (streq(want_name(exporter->arena, *spec), package->package)) {
			add_export(exporter->arena, exporter->output, *spec, package->locked);
			any = true;
		}
	}
	return any;
}

// The packages that were asked for by name have the first say, and then the library's own.
static void relate_to_linked(struct exporter *exporter, const struct dependency *package)
{
	bool said = false;

	map_put(exporter->arena, &exporter->linked, package->package, NULL);
	vec_each (other, exporter->all)
		if (other->source == SOURCE_LOCK && other->want)
			said |= take_exports_of(exporter, other, package);
	if (!said && !take_exports_of(exporter, package, package))
		add_export(exporter->arena, exporter->output,
		           arena_printf(exporter->arena, "%s >=%s", package->package,
		                        package->locked->version),
		           package->locked);
}

// Adds the exports that are not about libraries, and for := its own too. Returns whether one is
// about a library that is linked.
static bool take_other_exports(const struct exporter *exporter, const struct dependency *package,
                               bool slot_locked, bool *pinned)
{
	struct arena *arena = exporter->arena;
	strv specs = exports_of(exporter, package);
	bool links = false;

	// The format pins Python by the package's modules, but not for a program that embeds it.
	if (streq(package->package, "python") && !map_has(&exporter->linked, "python") &&
	    !map_has(&exporter->linked, "libpython"))
		return false;
	vec_each (spec, &specs) {
		const char *name = want_name(arena, *spec);
		const struct dependency *target = locked_named(&exporter->beside, name);

		links |= map_has(&exporter->linked, name);
		// The format knows which glibc the files need.
		if (target ? has_libraries(arena, target) && !(target == package && slot_locked)
		           : streq(name, "__glibc"))
			continue;
		*pinned |= target == package;
		add_export(arena, exporter->output, *spec, target ? target->locked : NULL);
	}
	return links;
}

// A recipe may name a package twice, for the build and for later.
static bool was_built_against(const struct exporter *exporter, const struct locked *package)
{
	vec_each (need, exporter->all)
		if (need->source == SOURCE_CHANNEL && need->locked == package &&
		    !need->for_builder && (need->when & WHEN_BUILD))
			return true;
	return false;
}

// Returns whether the exports say all that the relation does.
static bool follow_exports(const struct exporter *exporter, const struct relation *declared)
{
	struct arena *arena = exporter->arena;
	const struct locked *locked = declared->locked;
	const struct dependency *package = locked_named(&exporter->beside, locked->name);

	if (!package || !was_built_against(exporter, locked))
		return false;

	bool slot_locked = declared->spec->slot_operator == SLOT_LOCKED, pinned = false;
	bool links = take_other_exports(exporter, package, slot_locked, &pinned),
	     linked = map_has(&exporter->linked, locked->name);

	if (slot_locked && !links && !pinned && !streq(locked->name, "python")) {
		add_export(arena, exporter->output,
		           compatible_with(arena, locked->name, locked->version), locked);
		pinned = true;
	}
	for (size_t i = 0; i < exporter->output->relations.n; i++) {
		const struct relation *other = &exporter->output->relations.v[i];

		// An export may be the bare name, and then this relation stands for it.
		if (other->locked == locked && !streq(other->conda_spec, declared->conda_spec) &&
		    streq(declared->conda_spec, locked->name) && (pinned || linked))
			return true;
	}
	return links && !linked && serves_only_builds(arena, package);
}

static void follow_others(const struct exporter *exporter)
{
	struct arena *arena = exporter->arena;

	vec_each (package, exporter->all) {
		if (package->source != SOURCE_LOCK || !package->want)
			continue;

		strv limits =
			locked_exports(arena, package,
		                       exporter->output->noarch ? ""
		                       : package->for_builder   ? "strong_constrains"
		                                              : "weak_constrains strong_constrains",
		                       &exporter->output->unread_export);

		vec_each (limit, &limits)
			strv_add_once(arena, &exporter->output->conda_constraints, *limit);
	}
	// Of a tool that the recipe names. The compilers' count only where they are linked.
	vec_each (need, exporter->all)
		vec_each (tool, exporter->all)
			if (need->source == SOURCE_CHANNEL && need->when == WHEN_BUILD &&
			    tool->source == SOURCE_LOCK && tool->for_builder &&
			    tool->locked == need->locked && !streq(tool->package, "python"))
				take_other_exports(exporter, tool, false, &(bool){false});
}

// An exposed environment has no run_exports to read, so its versions must do.
static void relate_to_exposed(struct arena *arena, const linked_libraries *libraries,
                              struct output *output)
{
	strv names = {0}, locked_slots = {0};

	vec_each (relation, &output->relations) {
		const char *name = relation->names[FAMILY_CONDA];

		if (!name || relation->built || relation->locked || relation->spec->blocker)
			continue;
		vec_push(arena, &names, name);
		if (relation->spec->slot_operator == SLOT_LOCKED && !streq(name, "python"))
			vec_push(arena, &locked_slots, name);
	}

	exposed_list packages = exposed_find(arena, output->system, &names);

	vec_each (package, &packages) {
		bool bound = strv_has(&locked_slots, package->name);

		vec_each (library, libraries) {
			if (library->provider || library_is_base(library->soname) ||
			    !strv_has(&package->libraries, library->soname))
				continue;
			vec_push(arena, &output->exposed_libraries, library->soname);
			bound = true;
		}
		if (!bound)
			continue;

		const char *want = compatible_with(arena, package->name, package->version);
		bool declared = false;

		vec_each (relation, &output->relations) {
			if (!relation->conda_spec && !relation->spec->blocker &&
			    !relation->spec->ranges.n && relation->names[FAMILY_CONDA] &&
			    streq(relation->names[FAMILY_CONDA], package->name)) {
				relation->conda_spec = want;
				declared = true;
			}
		}
		if (!declared)
			add_export(arena, output, want, NULL);
	}
}

void describe_exports(struct arena *arena, const struct describe_input *input,
                      struct output *output)
{
	struct exporter exporter = {
		arena, input->dependencies,
		dependencies_locked(arena, input->dependencies, WHEN_RUN, false), output};
	bool channels = input->build->workspace->channels.list.n;

	if (!channels && !output->system->exposed.n)
		return;

	linked_libraries libraries = libraries_linked(arena, input->image);
	size_t declared = output->relations.n, kept = 0;
	bool *needless = arena_array(arena, bool, declared);

	vec_each (library, &libraries)
		vec_each (package, &exporter.beside)
			if (library->provider && streq(library->provider, package->folder) &&
			    !map_has(&exporter.linked, package->package))
				relate_to_linked(&exporter, package);
	for (size_t i = 0; i < declared; i++) {
		struct relation relation = output->relations.v[i];

		needless[i] = relation.locked && follow_exports(&exporter, &relation);
	}
	follow_others(&exporter);
	for (size_t i = 0; i < output->relations.n; i++) {
		const struct relation *relation = &output->relations.v[i];

		if (i >= declared && !relation->locked && !starts_with(relation->conda_spec, "__"))
			output->unlocked = relation->names[FAMILY_CONDA];
		if (i >= declared || !needless[i])
			output->relations.v[kept++] = *relation;
	}
	output->relations.n = kept;
	relate_to_exposed(arena, &libraries, output);
}
