// SPDX-License-Identifier: GPL-2.0-or-later
#include "store/release/installable.h"

#include "store/index.h"
#include "util/path.h"
#include "util/str.h"

static const char *name_in(struct arena *arena, const char *entry)
{
	return lower_case(arena, arena_strndup(arena, entry, strcspn(entry, " ")));
}

bool published_reaches_users(const struct store *store, const struct published *build)
{
	return published_is_offered(build) &&
	       (!store->publish || build->stored || published_is_channel(store->folder));
}

strv published_needs(struct arena *arena, const struct published *build)
{
	strv names = {0};

	vec_each (entry, &build->depends)
		strv_add_once(arena, &names, name_in(arena, *entry));
	return names;
}

bool published_fits(const struct published *build, const published_list *namesakes,
                    const char *user, const struct build_pin *pin)
{
	autoarena struct arena scratch = {0};
	const char *symbols = "";

	if (!build->id.version)
		return false;

	bool same = version_compare(build->id.version, pin->built.version) == 0;

	if (!build->info)
		return same && build->id.number == pin->built.number;
	// An index widens pins only within its own folder.
	if (!same && !streq(path_folder(&scratch, user), path_folder(&scratch, build->path)))
		return false;
	vec_each (other, namesakes)
		if (other->info && other->id.number == pin->built.number &&
		    version_compare(other->id.version, pin->built.version) == 0)
			symbols = other->info->symbols;
	return pin_fits(&scratch, pin, build->info, symbols);
}

static bool serves(enum family family, const struct published *user, const char *name,
                   const struct published *build, const published_list *namesakes)
{
	autoarena struct arena scratch = {0};

	for (size_t i = 0; user->info && i < user->info->pins.n; i++)
		if (strcasecmp(user->info->pins.v[i].name, name) == 0)
			return published_fits(build, namesakes, user->path, &user->info->pins.v[i]);
	vec_each (entry, &user->depends)
		if (streq(name_in(&scratch, *entry), name) &&
		    !repositories[family]->meets(*entry, &build->label))
			return false;
	return true;
}

// A name that a build depends on, and how many of the builds that serve for it are left.
struct need {
	size_t user, left;
	const char *name;
};

typedef VEC(struct need *) needs;

struct namesakes {
	published_list builds;
	VEC(size_t) places;
};

const char **installable_judge(struct arena *arena, enum family family,
                               const published_list *builds)
{
	autoarena struct arena scratch = {0};
	const char **lacks = arena_array(arena, const char *, builds->n);
	needs *served = arena_array(&scratch, needs, builds->n);
	struct map by_name = {0};
	VEC(size_t) lost = {0};

	for (size_t i = 0; i < builds->n; i++) {
		const char *name = builds->v[i].name;
		struct namesakes *same = map_get(&by_name, name);

		if (!same)
			map_put(&scratch, &by_name, name,
			        same = arena_new(&scratch, struct namesakes));
		vec_push(&scratch, &same->builds, builds->v[i]);
		vec_push(&scratch, &same->places, i);
		if (!published_is_offered(&builds->v[i]))
			vec_push(&scratch, &lost, i);
	}
	for (size_t i = 0; i < builds->n; i++) {
		strv names = published_is_offered(&builds->v[i])
		                     ? published_needs(&scratch, &builds->v[i])
		                     : (strv){0};

		vec_each (name, &names) {
			const struct namesakes *same = map_get(&by_name, *name);
			struct need *need = arena_new(&scratch, struct need);

			*need = (struct need){i, 0, *name};
			for (size_t j = 0; same && j < same->builds.n; j++) {
				if (!serves(family, &builds->v[i], *name, &same->builds.v[j],
				            &same->builds))
					continue;
				need->left++;
				vec_push(&scratch, &served[same->places.v[j]], need);
			}
		}
	}
	while (lost.n) {
		const needs *waiting = &served[lost.v[--lost.n]];

		vec_each (need, waiting) {
			if (--(*need)->left || lacks[(*need)->user])
				continue;
			lacks[(*need)->user] = arena_strdup(arena, (*need)->name);
			vec_push(&scratch, &lost, (*need)->user);
		}
	}
	return lacks;
}
