// SPDX-License-Identifier: GPL-2.0-or-later
// A conda channel's repodata.json.
#include "pack/index.h"

#include "pack/reader.h"
#include "pack/sink.h"
#include "util/file.h"
#include "util/path.h"
#include "util/str.h"

static struct error *read_package(const char *path, bool verify, json_t **record)
{
	autosearch struct member_search search = {.wanted = {{"info/index.json"}},
	                                          .verify = verify};

	TRY(package_search(path, &search));
	return json_parse_record(&search.wanted[0].content, "info/index.json", record);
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

const struct repository conda_repository = {
	.folder = "conda",
	.has_subfolders = true,
	.needs_md5 = true,
	.extensions = {".tar.bz2", ".conda"},
	.read = read_package,
	.write = write_index,
};
