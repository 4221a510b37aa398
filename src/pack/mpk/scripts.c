// SPDX-License-Identifier: GPL-2.0-or-later
// The scripts that the mpk format has for installing and removing a package.
#include "pack/hooks.h"
#include "pack/mpk/mpk.h"

// The prefix, for a script in the metadata folder.
#define SCRIPT_PREFIX "\"$(cd \"$(dirname \"$0\")/../../../..\" && pwd)\""

static void add_script(struct packing *packing, listing *files, const char *extension,
                       const char *first, const char *second)
{
	struct arena *arena = packing->arena;
	autobuf struct buf script = {0};

	if (hook_script(packing->package, first, second, SCRIPT_PREFIX, &script))
		vec_push(arena, files,
		         listing_make_file(arena,
		                           arena_printf(arena, MPK_METADATA "%s.%s",
		                                        packing->package->names[FAMILY_MPK],
		                                        extension),
		                           &script, 0755));
}

void mpk_add_scripts(struct packing *packing, listing *files)
{
	add_script(packing, files, "post-install", "pkg_preinst", "pkg_postinst");
	add_script(packing, files, "pre-uninstall", "pkg_prerm", NULL);
	add_script(packing, files, "post-uninstall", "pkg_postrm", NULL);
}
