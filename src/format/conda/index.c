// SPDX-License-Identifier: GPL-2.0-or-later
// A conda channel's repodata.json.
#include "format/repository.h"

#include "archive/reader.h"
#include "archive/sink.h"
#include "format/conda/conda.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

static struct error *read_package(const char *path, bool verify, json_t **record)
{
	autosearch struct member_search search = {
		.wanted = {{"info/index.json"}, {"info/about.json"}}, .verify = verify};

	TRY(package_search(path, &search));
	TRY(json_parse_record(&search.wanted[0].content, "info/index.json", record));

	json_auto_t *about = json_loads(buf_text(&search.wanted[1].content), 0, NULL);

	json_object_set(*record, PROVENANCE_KEY,
	                json_object_get(json_object_get(about, "extra"), PROVENANCE_KEY));
	return NULL;
}

static struct error *write_compressed(const char *folder, const char *name, const struct buf *text,
                                      struct sink *(*compressor)(struct sink *, unsigned))
{
	autobuf struct buf packed = {0};
	autosink struct sink *memory = sink_to_buf(&packed);
	autosink struct sink *sink = compressor(memory, 1);

	TRY(sink_write(sink, text->data, text->size));
	TRY(sink_finish(sink));
	return index_write(folder, name, &packed);
}

static struct error *write_repodata(const char *folder, json_t *packages)
{
	autobuf struct buf text = {0};
	json_auto_t *index =
		json_pack("{s{so} s{} s{} s[] si}", "info", "subdir", json_text(path_base(folder)),
	                  "packages", "packages.conda", "removed", "repodata_version", 1);
	const char *name;
	json_t *record;

	json_object_foreach (packages, name, record)
		json_object_set(json_object_get(index, ends_with(name, ".conda") ? "packages.conda"
		                                                                 : "packages"),
		                name, record);
	json_append(&text, index);
	TRY(write_compressed(folder, "repodata.json.zst", &text, sink_zstd));
	TRY(write_compressed(folder, "repodata.json.bz2", &text, sink_bzip2));
	return index_write(folder, "repodata.json", &text);
}

static struct error *write_index(const char *folder, json_t *packages)
{
	autoarena struct arena scratch = {0};
	const char *noarch = path_join(&scratch, path_folder(&scratch, folder), "noarch");

	TRY(write_repodata(folder, packages));
	// conda takes no folder for a channel without this one.
	if (file_exists(path_join(&scratch, noarch, "repodata.json")))
		return NULL;
	return write_repodata(noarch, NULL);
}

static bool suits(const char *path, const struct machine *machine)
{
	autoarena struct arena scratch = {0};
	const char *subdir = path_base(path_folder(&scratch, path));

	return streq(subdir, "noarch") || streq(subdir, machine->conda_subdir);
}

// A match spec can list versions, or name one build. It has no range of build numbers that every
// solver reads.
static void repin(struct arena *arena, json_t *record, const struct build_pin *pin,
                  const pin_choices *choices)
{
	const char *spec = "<0a0";
	strv mixed = {0}, whole = {0};

	vec_each (choice, choices)
		if (!choice->fits)
			vec_push(arena, &mixed, json_text_at(choice->record, "version"));
	vec_each (choice, choices) {
		const char *version = json_text_at(choice->record, "version");

		if (choice->fits && strv_has(&mixed, version))
			spec = arena_printf(arena, "==%s %s", version,
			                    json_text_at(choice->record, "build"));
		else if (choice->fits)
			strv_add_once(arena, &whole, arena_printf(arena, "==%s", version));
	}
	replace_dependency(json_object_get(record, "depends"), pin->name,
	                   whole.n ? conda_pin_spec(arena, pin, strv_join(arena, &whole, "|"))
	                           : arena_printf(arena, "%s %s", pin->name, spec));
}

static strv depends_of(struct arena *arena, const json_t *record)
{
	return json_texts_at(arena, record, "depends");
}

const struct repository conda_repository = {
	.folder = "conda",
	.has_subfolders = true,
	.needs_md5 = true,
	.extensions = {".tar.bz2", ".conda"},
	.after_name = '-',
	.index_files = {"repodata.json", "repodata.json.zst", "repodata.json.bz2",
                        "../noarch/repodata.json"},
	.other_indexes =
		"repodata_shards.msgpack.zst repodata.jlap repodata.json.gz "
		"current_repodata.json current_repodata.json.zst current_repodata.json.bz2 "
		"repodata_from_packages.json repodata_from_packages.json.zst "
		"repodata_from_packages.json.bz2 repodata_shards_from_packages.msgpack.zst "
		"run_exports.json run_exports.json.zst run_exports.json.bz2 ../channeldata.json",
	.suits = suits,
	.read = read_package,
	.write = write_index,
	.repin = repin,
	.depends = depends_of,
	.meets = conda_meets,
};
