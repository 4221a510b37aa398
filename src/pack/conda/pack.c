// SPDX-License-Identifier: GPL-2.0-or-later
// conda packages: the .tar.bz2, and the .conda that holds the same files in two zstd tars.
#include "image/content.h"
#include "image/modules.h"
#include "pack/conda/conda.h"
#include "pack/index.h"
#include "pack/listing.h"
#include "pack/writer.h"
#include "syntax/elf.h"
#include "syntax/prefix.h"
#include "util/str.h"

#include <elf.h>

enum {
	MAX_LINK_DEPTH = 64
};

struct conda {
	struct packing *packing;
	const char *name, *version, *build;
	const char *stem; // of the file name
	listing files;
};

// The revision, after a hash of the options if any is on.
static const char *build_string(struct arena *arena, const struct package *package)
{
	const char *options = strv_join(arena, &package->options, " ");
	const char *revision = has_revision(package->version)
	                               ? version_revision(arena, package->version) + 1
	                               : "0";

	if (!*options)
		return revision;
	return arena_printf(arena, "h%.7s_%s", sha256_of(options, strlen(options)).hex, revision);
}

// conda turns a first line of more than 127 bytes into "#!/usr/bin/env NAME ARGUMENT", which Linux
// cannot run. It leaves the line alone if a tab follows the "#!", and Linux takes 255 bytes.
static struct error *protect_shebang(struct conda *conda, const struct image_file **file)
{
	struct arena *arena = conda->packing->arena;
	struct image_file *copy = listing_copy(arena, *file);
	struct splice *line = arena_new(arena, struct splice);

	*line = *copy->splice;
	line->bytes = arena_printf(arena, "#!\t%s", line->bytes + 2);
	line->size++;
	copy->splice = line;
	*file = copy;
	return content_measure(conda->packing->image, copy, NULL, &copy->size, &copy->hash);
}

// conda copies what an absolute link points to, and fails if that is a folder or is missing. It
// keeps a relative link, and ".." leads no higher than the root.
static const struct image_file *climb_to_root(struct arena *arena, const struct image_file *link)
{
	struct image_file *copy = listing_copy(arena, link);
	autobuf struct buf target = {0};

	for (int i = 0; i < MAX_LINK_DEPTH; i++)
		buf_puts(&target, "../");
	buf_puts(&target, link->target + strspn(link->target, "/"));
	copy->target = buf_copy(arena, &target);
	return copy;
}

// DT_RPATH comes before LD_LIBRARY_PATH, and DT_RUNPATH after it. conda's users expect the first.
static struct error *prefer_own_libraries(struct conda *conda, const struct image_file **file)
{
	static const char tag = DT_RPATH;
	struct arena *arena = conda->packing->arena;
	struct image_file *copy = listing_copy(arena, *file);
	struct splice *added = arena_new(arena, struct splice), *old = NULL;

	*added = (struct splice){copy->elf->runpath_tag_offset, 1, &tag, 1};
	if (copy->splice)
		old = arena_copy(arena, copy->splice, sizeof(*old));
	if (old && old->offset + old->removed <= added->offset) {
		old->next = added;
	} else if (!old || added->offset < old->offset) {
		added->next = old;
		copy->splice = added;
		old = NULL;
	}
	if (old)
		copy->splice = old;
	*file = copy;
	return content_measure(conda->packing->image, copy, NULL, &copy->size, &copy->hash);
}

static struct error *adapt(struct conda *conda, const struct image_file **entry)
{
	const struct image_file *file = *entry;
	const struct elf_facts *elf = file->verbatim ? NULL : file->elf;

	if (streq(file->path, "info") || starts_with(file->path, "info/") ||
	    starts_with(file->path, "conda-meta/"))
		return error_advise(
			error_new("/%s would land in a folder that conda keeps for itself",
		                  file->origin),
			"move it in src_install, to /usr/share for example");
	if (file->own_interpreter && *file->shebang->argument)
		return protect_shebang(conda, entry);
	if (elf && elf->folders.n && !elf->is_rpath && elf->runpath_tag_offset &&
	    elf->runpath_tag_offset < file->stored_size)
		return prefer_own_libraries(conda, entry);
	if (file->target && file->target[0] == '/')
		*entry = climb_to_root(conda->packing->arena, file);
	return NULL;
}

static bool has_python(const struct packing *packing)
{
	vec_each (relation, &packing->package->relations)
		if (!relation->spec->blocker && relation->names[FAMILY_CONDA] &&
		    streq(relation->names[FAMILY_CONDA], "python"))
			return true;
	return image_find(packing->image, "bin/python3") ||
	       image_run_time_with(packing->image, "bin/python3");
}

static struct error *prepare(struct packing *packing, const char *extension, struct conda *conda)
{
	const struct package *package = packing->package;
	struct arena *arena = packing->arena;

	*conda = (struct conda){
		.packing = packing,
		.name = package->names[FAMILY_CONDA],
		.version = conda_version(arena, package->version),
		.build = build_string(arena, package),
	};
	conda->stem = arena_printf(arena, "%s-%s-%s", conda->name, conda->version, conda->build);
	conda->files = listing_of(arena, packing->image);
	TRY(listing_bind_scripts(arena, packing->image, has_python(packing), NULL, &conda->files));
	vec_each (file, &conda->files)
		TRY(adapt(conda, file));
	TRY(listing_mend_checksums(arena, packing->image, NULL, &conda->files));
	TRY(conda_add_link_scripts(packing, &conda->files));
	conda_add_activation(packing, has_python(packing), &conda->files);
	TRY(listing_sort(&conda->files));
	return packing_create(packing,
	                      arena_printf(arena, "conda/%s/%s%s", package->machine.conda_subdir,
	                                   conda->stem, extension));
}

static void format_index(const struct conda *conda, struct buf *text)
{
	const struct package *package = conda->packing->package;
	struct arena *arena = conda->packing->arena;
	strv depends = {0}, constrains = {0};

	vec_each (relation, &package->relations) {
		const char *name = relation->names[FAMILY_CONDA];
		const char *spec = name ? conda_match_spec(arena, name, relation->spec) : NULL;
		const char *python = spec && streq(spec, "python")
		                             ? python_version(arena, conda->packing->image)
		                             : NULL;

		// Modules in lib/pythonX.Y are of use to that Python alone.
		if (python)
			spec = arena_printf(arena, "python %s.*", python);
		if (spec)
			strv_add_once(arena, relation->spec->blocker ? &constrains : &depends,
			              spec);
	}

	json_auto_t *index = json_pack(
		"{ss ss ss sI so ss ss ss ss sI ss}", "name", conda->name, "version",
		conda->version, "build", conda->build, "build_number",
		(json_int_t)strtoll(revision_number(package->version), NULL, 10), "depends",
		json_texts(&depends), "arch", package->machine.cpu, "platform", "linux", "subdir",
		package->machine.conda_subdir, "license", package->licence, "timestamp",
		(json_int_t)conda->packing->time * 1000, ORIGIN_KEY, package->origin);

	if (constrains.n)
		json_object_set_new(index, "constrains", json_texts(&constrains));
	json_append(text, index);
}

static void format_about(const struct conda *conda, struct buf *text)
{
	const struct package *package = conda->packing->package;
	json_auto_t *about =
		json_pack("{ss ss ss ss s{ss so}}", "summary", package->summary, "description",
	                  package->description, "home", package->homepage, "license",
	                  package->licence, "extra", "exheres_id", package->id, "exheres_options",
	                  json_texts(&package->options));

	json_append(text, about);
}

static void format_files(const struct conda *conda, struct buf *text)
{
	vec_each (file, &conda->files)
		buf_printf(text, "%s\n", (*file)->path);
}

static void format_no_link(const struct conda *conda, struct buf *text)
{
	vec_each (file, &conda->files)
		if ((*file)->changes && !(*file)->target)
			buf_printf(text, "%s\n", (*file)->path);
}

static const char *file_mode(const struct image_file *file)
{
	return file->binary ? "binary" : "text";
}

static void format_has_prefix(const struct conda *conda, struct buf *text)
{
	vec_each (file, &conda->files) {
		const char *path = (*file)->path;
		const char *quote = !strpbrk(path, " \t\"'#\\") ? ""
		                    : strchr(path, '"')         ? "'"
		                                                : "\"";

		// This file has no way to write both kinds of quote. paths.json has, and it
		// prevails.
		if ((*file)->prefix_uses && !(*quote && strchr(path, *quote)))
			buf_printf(text, EXPREFIX " %s %s%s%s\n", file_mode(*file), quote, path,
			           quote);
	}
}

// Written as text: as JSON values, 200,000 entries would take ten times the memory.
static void format_paths(const struct conda *conda, struct buf *text)
{
	buf_puts(text, "{\"paths\": [");
	vec_each (each, &conda->files) {
		// A link stands for the file that it leads to, or else for an empty one.
		const struct image_file *file = *each,
					*content = listing_follow(&conda->files, file);

		buf_printf(text, "%s\n{\"_path\": ", each == conda->files.v ? "" : ",");
		json_append_string(text, file->path);
		buf_printf(text, ", \"path_type\": \"%s\"", file->target ? "softlink" : "hardlink");
		buf_printf(text, ", \"sha256\": \"%s\", \"size_in_bytes\": %ju",
		           content ? content->hash.hex : sha256_of("", 0).hex,
		           (uintmax_t)(content ? content->size : 0));
		if (file->prefix_uses)
			buf_printf(text,
			           ", \"file_mode\": \"%s\", \"prefix_placeholder\": \"" EXPREFIX
			           "\"",
			           file_mode(file));
		buf_puts(text, file->changes && !file->target ? ", \"no_link\": true}" : "}");
	}
	buf_puts(text, "\n], \"paths_version\": 1}\n");
}

static struct error *add_info(const struct conda *conda, struct writer *writer)
{
	static const struct {
		const char *name;
		void (*format)(const struct conda *conda, struct buf *text);
		bool optional;
	} members[] = {
		{"info/index.json", format_index, false},
		{"info/about.json", format_about, false},
		{"info/files", format_files, false},
		{"info/paths.json", format_paths, false},
		{"info/has_prefix", format_has_prefix, true},
		{"info/no_link", format_no_link, true},
	};

	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		autobuf struct buf text = {0};

		members[i].format(conda, &text);
		if (text.size || !members[i].optional)
			TRY(writer_add_text(writer, members[i].name, &text));
	}
	vec_each (licence, &conda->packing->package->licence_texts) {
		autobuf struct buf text = {0};

		buf_puts(&text, licence->text);
		TRY(writer_add_text(
			writer,
			arena_printf(conda->packing->arena, "info/licenses/%s", licence->name),
			&text));
	}
	return NULL;
}

static struct error *add_files(const struct conda *conda, struct writer *writer)
{
	vec_each (file, &conda->files) {
		const struct image_file *first =
			(*file)->same_as ? listing_find(&conda->files, (*file)->same_as->path)
					 : NULL;

		// A script's two names may have been changed in two ways.
		if (first && streq(first->hash.hex, (*file)->hash.hex))
			TRY(writer_add_hard_link(writer, (*file)->path, first));
		else
			TRY(writer_add_file(writer, (*file)->path, conda->packing->image, *file,
			                    NULL));
	}
	return NULL;
}

static struct error *write_tar_bz2(struct packing *packing)
{
	struct conda conda;

	TRY(prepare(packing, ".tar.bz2", &conda));

	autosink struct sink *bzip2 = sink_bzip2(packing->sink, packing->threads);
	autowriter struct writer *tar = NULL;

	TRY(writer_open(WRITE_TAR, bzip2, packing, &tar));
	TRY(add_info(&conda, tar));
	TRY(add_files(&conda, tar));
	return writer_close(tar);
}

static struct error *add_component(const struct conda *conda, struct writer *zip, const char *kind,
                                   struct error *(*fill)(const struct conda *, struct writer *))
{
	struct packing *packing = conda->packing;
	autosink struct sink *member = NULL;

	TRY(writer_add_stream(zip, arena_printf(packing->arena, "%s-%s.tar.zst", kind, conda->stem),
	                      &member));

	autosink struct sink *zstd = sink_zstd(member, packing->threads);
	autowriter struct writer *tar = NULL;

	TRY(writer_open(WRITE_TAR, zstd, packing, &tar));
	TRY(fill(conda, tar));
	return writer_close(tar);
}

static struct error *write_conda(struct packing *packing)
{
	autobuf struct buf metadata = {0};
	autowriter struct writer *zip = NULL;
	struct conda conda;

	buf_puts(&metadata, "{\"conda_pkg_format_version\": 2}");
	TRY(prepare(packing, ".conda", &conda));
	TRY(writer_open(WRITE_ZIP_STORED, packing->sink, packing, &zip));
	TRY(writer_add_text(zip, "metadata.json", &metadata));
	TRY(add_component(&conda, zip, "pkg", add_files));
	TRY(add_component(&conda, zip, "info", add_info));
	return writer_close(zip);
}

const struct format conda_format = {"conda", &conda_dialect, write_tar_bz2};
const struct format conda_v2_format = {"conda-v2", &conda_dialect, write_conda};
