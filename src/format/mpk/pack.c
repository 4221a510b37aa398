// SPDX-License-Identifier: GPL-2.0-or-later
// mmpack's packages: a zstd tar, built for the prefix at which `mmpack run` mounts the real one.
#include "format/mpk/keyval.h"
#include "format/mpk/mpk.h"
#include "format/repository.h"
#include "format/writer.h"
#include "image/content.h"
#include "image/modules.h"
#include "package/listing.h"
#include "package/relations.h"
#include "serial/yaml_out.h"
#include "util/path.h"
#include "util/str.h"

#define MOUNT_POINT "/run/mmpack"
#define SITE_FOLDER "lib/python3/site-packages"

struct mpk {
	struct packing *packing;
	struct arena *arena;
	const char *name, *version, *description;
	mpk_relations depends, conflicts;
	strv sysdepends;
	listing files;
	struct sha256 sums_hash;
};

// mmpack has one site folder for every Python 3.
static const char *installed_path(struct arena *arena, const char *path)
{
	const char *module = starts_with(path, "lib/python3") ? python_site_path(path) : NULL;

	return module ? path_join(arena, SITE_FOLDER, module) : path;
}

static void retarget(struct arena *arena, struct image_file *link, const char *old_path)
{
	const char *old =
		path_clean(arena, arena_printf(arena, "%s/../%s", old_path, link->target));
	const char *new = installed_path(arena, old);

	if (link->target[0] == '/' || (new == old && link->path == old_path))
		return;
	link->target = path_relative(arena, path_folder(arena, link->path), new);
	link->hash = sha256_of(link->target, strlen(link->target));
}

static bool is_ascii(const char *text)
{
	while (*text && !(*text & 0x80))
		text++;
	return !*text;
}

static struct error *add_image_file(struct mpk *mpk, const struct image_file *file)
{
	const struct image *image = mpk->packing->image;
	const char *path = installed_path(mpk->arena, file->path);

	if (starts_with(path, "MMPACK") || path_inside(path, "var/lib/mmpack/metadata"))
		return error_advise(
			error_new("/%s would land among mmpack's own files", file->stored_path),
			"move it in src_install");
	// It never leaves the C locale, in which libarchive cannot hand it such a name.
	if (!is_ascii(path) || (file->target && !is_ascii(file->target)))
		packing_find(mpk->packing, "installer", file->stored_path,
		             "rename it in src_install",
		             "has a name or target that is not ASCII, so mmpack 0.7.9 cannot "
		             "install the mpk");
	// mmpack compiles the sources itself, and would then find these changed.
	if (image_source_of(image, file))
		return NULL;
	if (path != file->path || file->target || file->prefix_uses) {
		struct image_file *copy = listing_copy(mpk->arena, file);

		copy->path = path;
		if (copy->target)
			retarget(mpk->arena, copy, file->path);
		if (copy->prefix_uses)
			TRY(content_measure(image, copy, MOUNT_POINT, &copy->size, &copy->hash));
		file = copy;
	}
	vec_push(mpk->arena, &mpk->files, file);
	return NULL;
}

static const char *metadata_path(const struct mpk *mpk, const char *extension)
{
	return arena_printf(mpk->arena, MPK_METADATA "%s.%s", mpk->name, extension);
}

static void add_generated(struct mpk *mpk, const char *path, const struct buf *content, mode_t mode)
{
	vec_push(mpk->arena, &mpk->files, listing_make_file(mpk->arena, path, content, mode));
}

static void add_licence(struct mpk *mpk, const char *name, const char *text)
{
	const char *path = arena_printf(mpk->arena, "share/licenses/%s/%s", mpk->name, name);
	autobuf struct buf content = {0};

	buf_puts(&content, text);
	if (!image_holds(mpk->packing->image, path))
		add_generated(mpk, path, &content, 0644);
}

static void add_licences(struct mpk *mpk)
{
	const struct output *output = mpk->packing->output;

	vec_each (licence, &output->licence_texts)
		add_licence(mpk, licence->name, licence->text);
	if (*output->licence)
		add_licence(mpk, "copyright",
		            arena_printf(mpk->arena, "Name: %s\nHomepage: %s\nLicence: %s\n",
		                         output->name, output->homepage, output->licence));
}

// A symbol that the version before had keeps the version that it was given there.
static struct error *add_interfaces(struct mpk *mpk, const char *kind, const struct interfaces *now)
{
	autobuf struct buf text = {0}, packed = {0};

	if (!map_size(&now->groups))
		return NULL;

	struct interfaces before =
		interfaces_load(mpk->packing, mpk->name, kind,
	                        (struct mpk_bounds){NULL, mpk->version}, mpk->version);

	map_each (group, &now->groups) {
		const struct map *earlier = map_get(&before.groups, group->key);

		map_each (symbol, (struct map *)group->value)
			if (earlier && map_has(earlier, symbol->key))
				symbol->value = map_get(earlier, symbol->key);
	}
	TRY(interfaces_print(now, mpk->name, &text));
	gzip_compress(&text, &packed);
	add_generated(mpk, metadata_path(mpk, arena_printf(mpk->arena, "%s.gz", kind)), &packed,
	              0644);
	return NULL;
}

static const char *source_name(const struct mpk *mpk)
{
	return mpk_dialect.default_name(mpk->arena, mpk->packing->output->name);
}

static void format_identity(const struct mpk *mpk, struct buf *text)
{
	keyval_add(text, "name", mpk->name);
	keyval_add(text, "version", mpk->version);
	keyval_add(text, "source", source_name(mpk));
	keyval_add(text, "srcsha256", mpk->packing->output->sources.hex);
}

static const char *new_form(struct arena *arena, const mpk_relations *relations)
{
	strv specs = {0};

	vec_each (relation, relations)
		vec_push(arena, &specs,
		         mpk_dependency_text(arena, relation->name, relation->bounds));
	return strv_join(arena, &specs, ", ");
}

static void add_pkginfo(struct mpk *mpk)
{
	autobuf struct buf text = {0};

	format_identity(mpk, &text);
	keyval_add(&text, "ghost", mpk->packing->ghost ? "true" : "false");
	keyval_add(&text, "description", mpk->description);
	keyval_add(&text, "depends", new_form(mpk->arena, &mpk->depends));
	keyval_add(&text, "sysdepends", strv_join(mpk->arena, &mpk->sysdepends, ", "));
	add_generated(mpk, metadata_path(mpk, "pkginfo"), &text, 0644);
}

static void old_form(struct yaml_out *out, const char *key, const mpk_relations *relations)
{
	yaml_out_open(out, key);
	vec_each (relation, relations) {
		const struct mpk_bounds *bounds = &relation->bounds;
		const char *pair[] = {bounds->lowest ? bounds->lowest : "any",
		                      bounds->highest ? bounds->highest : "any"};

		yaml_out_list(out, relation->name, pair, ARRAY_SIZE(pair));
	}
	yaml_out_close(out);
}

static struct error *write_info(const struct mpk *mpk, struct writer *tar)
{
	const char *source = source_name(mpk);
	autobuf struct buf text = {0};
	struct yaml_out out;

	yaml_out_start(&out, YAML_AS_MMPACK, &text);
	yaml_out_open(&out, mpk->name);
	yaml_out_pair(&out, "version", mpk->version);
	yaml_out_pair(&out, "source", source);
	yaml_out_pair(&out, "description", mpk->description);
	yaml_out_pair(&out, "srcsha256", mpk->packing->output->sources.hex);
	yaml_out_pair(&out, "sumsha256sums", mpk->sums_hash.hex);
	yaml_out_flag(&out, "ghost", mpk->packing->ghost);
	old_form(&out, "depends", &mpk->depends);
	if (mpk->sysdepends.n)
		yaml_out_pair(&out, "sysdepends", strv_join(mpk->arena, &mpk->sysdepends, ", "));
	if (mpk->conflicts.n)
		old_form(&out, "conflicts", &mpk->conflicts);
	// A package that was given another name still stands for its own.
	if (!streq(source, mpk->name) &&
	    !(mpk->packing->output->suffix && *mpk->packing->output->suffix))
		yaml_out_pair(&out, "provides", source);
	yaml_out_close(&out);
	TRY(yaml_out_finish(&out));
	return writer_add_text(tar, "./MMPACK/info", &text);
}

static struct error *write_metadata(struct mpk *mpk, struct writer *tar)
{
	const char *sums_path = arena_printf(mpk->arena, "./%s", metadata_path(mpk, "sha256sums"));
	autobuf struct buf text = {0}, sums = {0};
	json_auto_t *build = build_info_json(&mpk->packing->info);

	vec_each (file, &mpk->files)
		buf_printf(&sums, "%s: %s-%s\n", (*file)->path, (*file)->target ? "sym" : "reg",
		           (*file)->hash.hex);
	mpk->sums_hash = sha256_of(sums.data, sums.size);
	keyval_add(&text, "metadata-version", "1.0");
	format_identity(mpk, &text);
	keyval_add(&text, "sumsha256sums", mpk->sums_hash.hex);
	keyval_add(&text, "pkginfo-path",
	           arena_printf(mpk->arena, "./%s", metadata_path(mpk, "pkginfo")));
	keyval_add(&text, "sumsha-path", sums_path);
	keyval_add(&text, PACKAGE_KEY, mpk->packing->output->qualified_name);
	keyval_add_json(&text, BUILD_INFO_KEY, build);
	keyval_add_json(&text, PROVENANCE_KEY, mpk->packing->output->provenance);
	TRY(writer_add_text(tar, "./MMPACK/metadata", &text));
	TRY(write_info(mpk, tar));
	return writer_add_text(tar, sums_path, &sums);
}

// Writes the files that are generated, or else those of the image.
static struct error *write_files(const struct mpk *mpk, struct writer *tar, bool generated)
{
	vec_each (file, &mpk->files) {
		autofree char *name = xasprintf("./%s", (*file)->path);

		if (generated == !(*file)->stored_path)
			TRY(writer_add_file(tar, name, mpk->packing->image, *file, MOUNT_POINT));
	}
	return NULL;
}

static struct error *gather(struct mpk *mpk)
{
	struct packing *packing = mpk->packing;
	listing files = listing_of(mpk->arena, packing->image);

	TRY(listing_bind_scripts(mpk->arena, packing->image,
	                         output_brought(mpk->arena, packing->output, FAMILY_MPK), false,
	                         SITE_FOLDER, &files));
	vec_each (file, &files)
		TRY(add_image_file(mpk, *file));
	TRY(listing_sort(&mpk->files));
	TRY(listing_mend_checksums(mpk->arena, packing->image, MOUNT_POINT, &mpk->files));
	mpk_add_scripts(packing, &mpk->files);
	add_licences(mpk);
	return NULL;
}

// These files name the package's version, so they come once that has its build number.
static struct error *add_metadata(struct mpk *mpk)
{
	struct interfaces symbols = mpk_library_symbols(mpk->packing, mpk->version), objects = {0};

	TRY(mpk_python_objects(mpk->packing, mpk->version, &objects));
	TRY(add_interfaces(mpk, "symbols", &symbols));
	TRY(add_interfaces(mpk, "pyobjects", &objects));
	add_pkginfo(mpk);
	return listing_sort(&mpk->files);
}

static struct error *write_mpk(struct packing *packing)
{
	const struct output *output = packing->output;
	struct arena *arena = packing->arena;

	struct mpk mpk = {
		.packing = packing,
		.arena = arena,
		.name = output->names[FAMILY_MPK],
		.description = str_trim(arena, arena_printf(arena, "%s\n\n%s", output->summary,
	                                                    output->description)),
		.depends = mpk_depends(packing),
		.conflicts = mpk_conflicts(packing),
		.sysdepends = mpk_sysdepends(packing),
	};

	// mmpack takes for granted that there is one.
	if (!*mpk.description)
		mpk.description = mpk.name;
	if (!packing->ghost)
		TRY(gather(&mpk));
	packing->number(packing, &mpk.files,
	                arena_printf(arena, "%s\n%s\n%s\n%s",
	                             packing->ghost ? output->symbols.hex : "",
	                             new_form(arena, &mpk.depends), new_form(arena, &mpk.conflicts),
	                             strv_join(arena, &mpk.sysdepends, ", ")));
	mpk.version = mpk_build_version(arena, &packing->info.id);
	mpk_add_pins(packing, &mpk.depends);
	TRY(packing->create(
		packing,
		arena_printf(arena, "%s/%s_%s%s",
	                     repository_folder(arena, &mpk_repository, &packing->output->machine),
	                     mpk.name, mpk.version, mpk_file_ending(arena, output->machine.mpk))));
	if (!packing->sink)
		return NULL;
	TRY(add_metadata(&mpk));

	autosink struct sink *zstd = writer_zstd(packing->sink, packing);
	autowriter struct writer *tar = NULL;

	// Metadata comes first, so that an index need not read further.
	TRY(writer_open(WRITE_TAR, zstd, packing, &tar));
	TRY(write_metadata(&mpk, tar));
	TRY(write_files(&mpk, tar, true));
	TRY(write_files(&mpk, tar, false));
	return writer_close(tar);
}

const struct format mpk_format = {"mpk", &mpk_dialect, write_mpk};
