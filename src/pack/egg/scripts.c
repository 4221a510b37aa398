// SPDX-License-Identifier: GPL-2.0-or-later
// The scripts that finish what egginst cannot do, and the plan that they follow.
#include "image/modules.h"
#include "pack/egg/egg.h"
#include "pack/json.h"
#include "syntax/prefix.h"
#include "util/str.h"

static const char egg_script[] = {
#include "script.py.h"
	0};

// egginst points such a script at a Python of its choice, which may be its own.
static bool is_python_program(const struct image_file *file)
{
	return starts_with(file->path, "bin/") && file->shebang && !file->binary &&
	       !file->own_interpreter &&
	       (strstr(file->shebang->interpreter, "python") ||
	        strstr(file->shebang->argument, "python"));
}

static bool needs_mending(const struct image_file *file)
{
	bool runs = starts_with(file->path, "bin/") || ends_with(file->path, ".so") ||
	            ends_with(file->path, ".pyd") || ends_with(file->path, ".dylib");

	return !file->target &&
	       (file->prefix_uses || is_python_program(file) || file->mode != (runs ? 0755 : 0644));
}

static bool has_phase(const struct packing *packing, const char *first, const char *second)
{
	const strv *phases = &packing->package->hook_phases;

	return strv_has(phases, first) || strv_has(phases, second);
}

static void add_entry(const struct image_file *file, struct buf *text)
{
	autoarena struct arena scratch = {0};
	const struct shebang *line = file->shebang;

	buf_putc(text, '[');
	json_append_string(text, egg_member_name(&scratch, file));
	buf_printf(text, ", %u, \"%s\", ", file->mode,
	           !file->prefix_uses ? "mode"
	           : file->binary     ? "binary"
	                              : "text");
	json_append_string(text, is_python_program(file)
	                                 ? arena_printf(&scratch, "#!%s%s%s", line->interpreter,
	                                                *line->argument ? " " : "", line->argument)
	                                 : "");
	buf_putc(text, ']');
}

// Returns whether any file needs mending.
static bool format_plan(const struct packing *packing, const listing *files, struct buf *text)
{
	json_auto_t *phases = json_texts(&packing->package->hook_phases);
	bool mends = false;

	buf_puts(text, "{\"format\": 2, \"placeholder\": \"" EXPREFIX "\", \"files\": [");
	vec_each (file, files) {
		if (!needs_mending(*file))
			continue;
		buf_puts(text, mends ? ",\n" : "\n");
		add_entry(*file, text);
		mends = true;
	}
	buf_puts(text, "\n], \"phases\": ");
	json_append(text, phases);
	buf_puts(text, "}\n");
	return mends;
}

static struct error *add_text(struct writer *zip, const char *name, const char *text)
{
	return writer_add_text(zip, name, &(struct buf){(char *)text, strlen(text), 0});
}

struct error *egg_add_scripts(struct packing *packing, const listing *files, struct writer *zip)
{
	autobuf struct buf plan = {0};
	bool mends = format_plan(packing, files, &plan),
	     has_phases = packing->package->hook_phases.n;

	if (mends || has_phases)
		TRY(writer_add_text(zip, "EGG-INFO/inst/exbuild.json", &plan));
	if (has_phases)
		TRY(add_text(zip, "EGG-INFO/inst/phases.bash", packing->package->hooks));
	if (mends || has_phase(packing, "pkg_preinst", "pkg_postinst"))
		TRY(add_text(zip, "EGG-INFO/post_egginst.py", egg_script));
	if (has_phase(packing, "pkg_prerm", "pkg_postrm"))
		TRY(add_text(zip, "EGG-INFO/pre_egguninst.py", egg_script));
	return NULL;
}
