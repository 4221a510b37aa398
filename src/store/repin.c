// SPDX-License-Identifier: GPL-2.0-or-later
// The pins of packages, as an index gives them.
//
// A package cannot know which later versions of a library will keep its soname, so it takes the one
// version that it was built against. The index knows those that have come since, and widens the
// pin. A client that goes by the package alone is thus never wrong, only strict.
#include "package/dialect.h"
#include "package/spelling.h"
#include "serial/json.h"
#include "store/index.h"
#include "store/release/layout.h"
#include "util/map.h"
#include "util/str.h"

struct indexed {
	json_t *record;
	const struct build_info *info; // or NULL
};

typedef VEC(struct indexed) namesakes;

bool record_build(struct arena *arena, enum family family, const json_t *record,
                  const struct version *version, struct build_id *id)
{
	const struct dialect *dialect = dialects[family];
	const struct build_info *info = build_info_read(arena, record);
	const char *release = version_without_revision(arena, version);
	struct version *found = NULL;

	if (info) {
		*id = info->id;
		return same_release(id->version, version);
	}
	// Without that, only the format's own fields tell.
	error_free(version_parse(arena, release, &found));

	const char *revision = skip_prefix(json_text_at(record, "version"),
	                                   dialect->version_text(arena, &(struct build_id){found}));
	json_int_t number =
		dialect->number_key
			? json_integer_value(json_object_get(record, dialect->number_key))
			: 0;

	if (!revision || (*revision && !starts_with(revision, "-r")) ||
	    number < dialect->first_number)
		return false;
	if (number > dialect->first_number)
		revision = arena_printf(arena, "-r%" JSON_INTEGER_FORMAT,
		                        number - dialect->first_number);

	autoerror struct error *error =
		version_parse(arena, arena_printf(arena, "%s%s", release, revision), &found);

	*id = (struct build_id){found, number};
	return !error;
}

static bool within_specs(struct arena *arena, const struct build_pin *pin,
                         const struct version *version)
{
	vec_each (text, &pin->specs) {
		struct spec *spec;
		autoerror struct error *error = spec_parse(arena, *text, &spec);

		if (!error && !spec_matches_version(spec, version))
			return false;
	}
	return true;
}

// An earlier build of the very same version will do if it has the same symbols.
bool pin_fits(struct arena *arena, const struct build_pin *pin, const struct build_info *info,
              const char *pinned_symbols)
{
	int order = version_compare(info->id.version, pin->built.version);

	if (order < 0 || !build_offers(info, pin) || !within_specs(arena, pin, info->id.version))
		return false;
	return order > 0 || info->id.number >= pin->built.number ||
	       streq(info->symbols, pinned_symbols);
}

// As installers order them.
static int compare_builds(const struct build_id *a, const struct build_id *b)
{
	autoarena struct arena scratch = {0};
	int order = version_compare(version_by_value(&scratch, a->version),
	                            version_by_value(&scratch, b->version));

	return order ? order : (a->number > b->number) - (a->number < b->number);
}

static int compare_choices(const void *a, const void *b)
{
	return compare_builds(&((const struct pin_choice *)a)->id,
	                      &((const struct pin_choice *)b)->id);
}

static namesakes of_variant(struct arena *arena, const namesakes *builds, const char *variant)
{
	namesakes same = {0};

	vec_each (build, builds) {
		const char *its = build->info ? variant_among(&build->info->offers) : NULL;

		if (!variant || (its && streq(its, variant)))
			vec_push(arena, &same, *build);
	}
	return same;
}

static pin_choices choices_for(struct arena *arena, enum family family, const struct build_pin *pin,
                               const namesakes *all)
{
	const namesakes same = of_variant(arena, all, variant_among(&pin->needs)), *builds = &same;
	const char *symbols = "";
	pin_choices choices = {0};
	struct build_id id;

	vec_each (build, builds)
		if (build->info && build->info->id.number == pin->built.number &&
		    version_compare(build->info->id.version, pin->built.version) == 0)
			symbols = build->info->symbols;
	vec_each (build, builds) {
		if (build->info)
			vec_push(arena, &choices,
			         (struct pin_choice){build->info->id, build->record,
			                             pin_fits(arena, pin, build->info, symbols)});
		// One that does not say what it offers is trusted only if it is the one that was
		// pinned.
		else if (record_build(arena, family, build->record, pin->built.version, &id))
			vec_push(arena, &choices,
			         (struct pin_choice){
					 id, build->record,
					 id.number == pin->built.number &&
						 version_compare(id.version, pin->built.version) ==
							 0});
	}
	vec_sort(&choices, compare_choices);
	return choices;
}

// If the folder has no build of the pinned version and no other that fits, another channel may.
static void repin(struct arena *arena, enum family family, const struct indexed *user,
                  const struct build_pin *pin, const namesakes *builds, strv *stranded)
{
	autoarena struct arena scratch = {0};
	pin_choices choices = choices_for(&scratch, family, pin, builds);
	bool any_fits = false, has_version = false;

	vec_each (choice, &choices) {
		any_fits |= choice->fits;
		has_version |= same_release(choice->id.version, pin->built.version);
	}
	if (any_fits || has_version)
		repositories[family]->repin(&scratch, user->record, pin, &choices);
	if (!any_fits && stranded)
		vec_push(arena, stranded,
		         arena_printf(
				 arena,
				 "%s-%s cannot be installed from the output folder, where no %s "
				 "has %s as %s had; build it again",
				 json_text_at(user->record, PACKAGE_KEY),
				 user->info->id.version->text, pin->name,
				 strv_join(&scratch, &pin->needs, " and "),
				 pin->built.version->text));
}

static bool is_newest(const struct indexed *build, const namesakes *builds)
{
	vec_each (other, builds)
		if (other->info && compare_builds(&other->info->id, &build->info->id) > 0)
			return false;
	return true;
}

json_t *records_repin(struct arena *arena, enum family family, json_t *packages, strv *stranded)
{
	autoarena struct arena scratch = {0};
	json_t *pinned = json_object(), *record;
	struct map by_name = {0};
	const char *file;

	json_object_foreach (packages, file, record) {
		const char *name = lower_case(&scratch, json_text_at(record, "name"));
		const struct build_info *info = build_info_read(&scratch, record);
		json_t *copy = info && info->pins.n ? json_deep_copy(record) : json_copy(record);

		if (!map_has(&by_name, name))
			map_put(&scratch, &by_name, name, arena_new(&scratch, namesakes));
		vec_push(&scratch, (namesakes *)map_get(&by_name, name),
		         (struct indexed){copy, info});
		json_object_del(copy, BUILD_INFO_KEY);
		json_object_del(copy, LAYOUT_KEY);
		json_object_set_new(pinned, file, copy);
	}
	map_each (entry, &by_name) {
		vec_each (user, (namesakes *)entry->value) {
			for (size_t i = 0; user->info && i < user->info->pins.n; i++) {
				const struct build_pin *pin = &user->info->pins.v[i];
				const namesakes *builds =
					map_get(&by_name, lower_case(&scratch, pin->name));

				if (builds)
					repin(arena, family, user, pin, builds,
					      is_newest(user, entry->value) ? stranded : NULL);
			}
		}
	}
	return pinned;
}
