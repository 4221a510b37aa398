// SPDX-License-Identifier: GPL-2.0-or-later
// The names of packages in each format: by default, or as exbuild.yaml maps them.
#include "pack/describe.h"
#include "pack/format.h"
#include "pack/index.h"
#include "repo/config.h"
#include "util/path.h"
#include "util/str.h"

const char *dependency_name(struct arena *arena, const struct workspace *workspace,
                            const char *package, enum family family)
{
	const char *name;

	if (config_name(workspace->config, package, dialects[family]->name, &name))
		return name;
	return dialects[family]->default_name(arena, path_base(package));
}

const char *own_name(struct arena *arena, const struct workspace *workspace, const char *package,
                     enum family family)
{
	const char *name = dependency_name(arena, workspace, package, family);

	return name ? name : dialects[family]->default_name(arena, path_base(package));
}

struct error *check_name(const char *package, const char *name, enum family family)
{
	const struct dialect *dialect = dialects[family];

	if (made_of(name, dialect->name_characters) && !strchr(".-", name[0]))
		return NULL;
	return error_advise(
		error_new("%s cannot be called '%s' in %s", package, name, dialect->name),
		"give it another name under names: in " CONFIG_NAME ", such as `%s: {%s: NAME}`",
		package, dialect->name);
}

struct error *name_clash(const char *first, const char *second, const char *name,
                         enum family family)
{
	return error_advise(error_new("%s and %s would both be called '%s' in %s", first, second,
	                              name, dialects[family]->name),
	                    "give one of them another name under names: in " CONFIG_NAME);
}

static struct error *check_family(const struct workspace *workspace, enum family family,
                                  const recipe_files *files)
{
	autoarena struct arena scratch = {0};
	struct map owners = {0}, packed = {0};

	index_origins(&scratch, workspace->settings->output, family, &packed);
	vec_each (file, files) {
		const char *package = (*file)->package;
		const char *name = own_name(&scratch, workspace, package, family);
		const char *key = lower_case(&scratch, name);
		const char *owner = map_get(&owners, key), *earlier = map_get(&packed, key);

		TRY(check_name(package, name, family));
		if (owner && !streq(owner, package))
			return name_clash(owner, package, name, family);
		if (earlier && !streq(earlier, package))
			return name_clash(arena_printf(&scratch, "%s, which is already in %s,",
			                               earlier, workspace->settings->output),
			                  package, name, family);
		map_put(&scratch, &owners, key, package);
	}
	return NULL;
}

struct error *pack_check_names(const struct workspace *workspace, const strv *formats,
                               const recipe_files *files)
{
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		if (formats_use(formats, family))
			TRY(check_family(workspace, family, files));
	return NULL;
}

strv pack_identity_losses(struct arena *arena, const struct workspace *workspace,
                          const struct recipe_file *file)
{
	strv losses = {0};

	for (enum family family = 0; family < FAMILY_COUNT; family++) {
		const char *loss = dialect_version_loss(arena, family, file->version);
		autoerror struct error *error = check_name(
			file->package, own_name(arena, workspace, file->package, family), family);

		if (error)
			vec_push(arena, &losses, error_text(arena, error));
		if (loss)
			vec_push(arena, &losses, loss);
	}
	return losses;
}
