// SPDX-License-Identifier: GPL-2.0-or-later
// The scripts that conda runs when it installs or removes a package.
#include "pack/conda/conda.h"
#include "pack/hooks.h"

static void add_script(struct packing *packing, listing *files, const char *action,
                       struct buf *script, const char *first, const char *second)
{
	struct arena *arena = packing->arena;

	hook_script(packing->package, first, second, "\"$PREFIX\"", script);
	if (script->size)
		vec_push(arena, files,
		         listing_make_file(arena,
		                           arena_printf(arena, "bin/.%s-%s.sh",
		                                        packing->package->names[FAMILY_CONDA],
		                                        action),
		                           script, 0755));
	buf_resize(script, 0);
}

struct error *conda_add_link_scripts(struct packing *packing, listing *files)
{
	autobuf struct buf script = {0};

	TRY(conda_padding_script(packing, files, &script));
	add_script(packing, files, "post-link", &script, "pkg_postinst", NULL);
	add_script(packing, files, "pre-link", &script, "pkg_preinst", NULL);
	add_script(packing, files, "pre-unlink", &script, "pkg_prerm", "pkg_postrm");
	return NULL;
}
