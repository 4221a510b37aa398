// SPDX-License-Identifier: GPL-2.0-or-later
// An mpk's dependencies on other mpks, raised to the versions that have the symbols it uses.
#include "pack/mpk/mpk.h"
#include "syntax/elf.h"
#include "util/str.h"

static mpk_relations collect(struct packing *packing, bool blockers)
{
	mpk_relations list = {0};

	vec_each (relation, &packing->package->relations) {
		struct mpk_relation new = {relation->names[FAMILY_MPK],
		                           mpk_spec_bounds(packing->arena, relation->spec)};
		struct mpk_relation *old = NULL;

		if (!new.name || relation->spec->blocker != blockers)
			continue;
		vec_each (other, &list)
			if (streq(other->name, new.name))
				old = other;
		if (old)
			old->bounds = (blockers ? mpk_bounds_either : mpk_bounds_both)(old->bounds,
			                                                               new.bounds);
		else
			vec_push(packing->arena, &list, new);
	}
	return list;
}

mpk_relations mpk_conflicts(struct packing *packing)
{
	return collect(packing, true);
}

static bool links_anything(const struct image *image)
{
	vec_each (file, &image->files)
		if (file->elf && file->elf->needed.n)
			return true;
	return false;
}

// The version that was built against tells best what the symbols mean.
static struct mpk_bounds candidates(struct packing *packing, const struct mpk_relation *dependency)
{
	vec_each (relation, &packing->package->relations)
		if (relation->built && relation->names[FAMILY_MPK] &&
		    streq(relation->names[FAMILY_MPK], dependency->name))
			return (struct mpk_bounds){NULL,
			                           mpk_version(packing->arena, relation->built)};
	return dependency->bounds;
}

static void raise_to_symbols(struct mpk_bounds *bounds, const struct elf_facts *elf,
                             const struct interfaces *offered)
{
	vec_each (soname, &elf->needed) {
		const struct map *symbols = map_get(&offered->groups, *soname);

		if (!symbols)
			continue;
		vec_each (name, &elf->imports)
			*bounds = mpk_bounds_both(
				*bounds, (struct mpk_bounds){map_get(symbols, *name), NULL});
	}
}

mpk_relations mpk_depends(struct packing *packing)
{
	mpk_relations list = collect(packing, false);

	if (!links_anything(packing->image))
		return list;
	vec_each (dependency, &list) {
		struct interfaces offered = interfaces_load(packing, dependency->name, "symbols",
		                                            candidates(packing, dependency), NULL);

		vec_each (file, &packing->image->files)
			if (file->elf)
				raise_to_symbols(&dependency->bounds, file->elf, &offered);
	}
	return list;
}
