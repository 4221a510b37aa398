// SPDX-License-Identifier: GPL-2.0-or-later
#include "package/review.h"

#include "package/carried.h"
#include "package/hook_audit.h"
#include "package/names.h"
#include "package/needs.h"
#include "package/spelling.h"
#include "util/log.h"
#include "util/str.h"

enum {
	MAX_MENTIONS = 3
};

static void warn(const char *text)
{
	if (text)
		log_warning("%s", text);
}

static void audit_order(struct arena *arena, unsigned families, const struct output *output,
                        audit *findings)
{
	autoarena struct arena scratch = {0};
	const struct version *other = misordered_version(output->version, &output->in_tree);
	strv misled = {0};

	if (!other)
		other = misordered_version(output->version, &output->in_store);
	for (enum family family = 0; other && family < FAMILY_COUNT; family++)
		if (dialects[family]->numbers_by_value && (families & 1U << family))
			vec_push(&scratch, &misled, dialects[family]->name);
	if (misled.n)
		audit_add(arena, findings, "installer", NULL, "write both with as many digits",
		          "%s is %s %s, but not in %s, where a leading zero is ignored",
		          output->version->text,
		          version_compare(output->version, other) > 0 ? "above" : "below",
		          other->text, strv_join(&scratch, &misled, " and "));
}

// A pin lies within the relation's bounds, so nothing of them is lost.
static bool is_pinned(const struct output *output, const struct relation *relation)
{
	vec_each (pin, &output->pins)
		if (pin->version == relation->built)
			return true;
	return false;
}

static struct error *check_family(const struct output *output, enum family family)
{
	autoarena struct arena scratch = {0};
	strv losses = {0};

	TRY(check_name(output->qualified_name, output->names[family], family));
	if (output->unread_export)
		return error_advise(error_new("the channel's %s, but exbuild can pass on only a "
		                              "name, a version and a build",
		                              output->unread_export),
		                    "build that package from a recipe, or list it under provided:");
	if (output->unlocked && family != FAMILY_CONDA)
		return error_advise(
			error_new("a dependency exports %s, which is not locked, and so "
		                  "cannot be packed as %s",
		                  output->unlocked, dialects[family]->name),
			"add that to DEPENDENCIES under run, or give -f conda");
	warn(dialect_version_loss(&scratch, family, output->version));
	vec_each (relation, &output->relations) {
		const char *name = relation->names[family];
		const char *loss = is_pinned(output, relation)
		                           ? NULL
		                           : dialect_relation_loss(&scratch, family, relation);

		if (!name || (relation->conda_spec && family == FAMILY_CONDA))
			continue;
		// Only a dependency can have the name of a virtual package.
		TRY(check_name(relation->spec->package,
		               name + (family == FAMILY_CONDA && starts_with(name, "__") ? 2 : 0),
		               family));
		if (strcasecmp(name, output->names[family]) == 0)
			return name_clash(output->qualified_name, relation->spec->package, name,
			                  family);
		if (loss && !dialects[family]->drops(dialect_spec(family, relation)))
			strv_add_once(&scratch, &losses, loss);
	}
	vec_each (pin, &output->pins)
		if (pin->names[family] && !starts_with(pin->package, CARRIED))
			TRY(check_name(pin->package, pin->names[family], family));
	vec_each (loss, &losses)
		warn(*loss);
	return NULL;
}

static void audit_relations(struct arena *arena, const struct output *output, enum family family,
                            audit *findings)
{
	const char *name = dialects[family]->name;
	size_t first = findings->n;

	vec_each (relation, &output->relations) {
		const struct spec *spec = dialect_spec(family, relation);

		// Eggs come from no other channel. The egg format looks at its own repository.
		if (!relation->names[family] || (relation->conda_spec && family == FAMILY_CONDA) ||
		    is_pinned(output, relation) || !dialects[family]->drops(spec) ||
		    (family == FAMILY_EGG && spec->blocker && !relation->in_tree))
			continue;
		audit_add(arena, findings, "dropped-relation", NULL,
		          arena_printf(arena, "%s, or leave the %s format out",
		                       spec->blocker
		                               ? "keep that package out of the tree"
		                               : "build that dependency from a recipe, name one "
		                                 "version of it, leave it to the host",
		                       name),
		          "%s", dialect_relation_loss(arena, family, relation));
	}
	if (family == FAMILY_EGG && output->needed_by)
		audit_add(arena, findings, "dropped-relation", NULL,
		          "label one of the dependencies post, or leave the egg format out",
		          "it and %s need each other to run, and enpkg installs no such cycle",
		          output->needed_by);
	for (size_t i = first; i < findings->n; i++)
		findings->v[i].family = name;
}

void output_audit(struct arena *arena, const struct output *output, unsigned families,
                  audit *findings)
{
	vec_each (finding, &output->image->findings)
		vec_push(arena, findings, *finding);
	for (size_t i = 0; families && i < output->dropped.n; i++)
		audit_add(arena, findings, "dropped-relation", NULL,
		          "block versions of that package instead, or all of it", "%s",
		          output->dropped.v[i]);
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		if (families & 1U << family)
			audit_relations(arena, output, family, findings);
	audit_order(arena, families, output, findings);
	audit_needs(arena, output, output->image, findings);
	audit_hooks(arena, output, output->image, findings);
}

static void note_mentions(const struct image *image)
{
	size_t count = 0;

	vec_each (file, &image->files)
		if (file->build_mention && count++ < MAX_MENTIONS)
			log_note("/%s mentions the build's %s, which is likely harmless",
			         file->stored_path, file->build_mention);
	if (count > MAX_MENTIONS)
		log_note("so do %zu more files", count - MAX_MENTIONS);
}

struct error *output_check(const struct output *output, unsigned families)
{
	if (!families)
		return NULL;
	if (output->image->refusal)
		return error_copy(output->image->refusal);
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		if (families & 1U << family)
			TRY(check_family(output, family));
	vec_each (line, &output->losses)
		warn(*line);
	vec_each (line, &output->image->warnings)
		warn(*line);
	note_mentions(output->image);
	return NULL;
}
