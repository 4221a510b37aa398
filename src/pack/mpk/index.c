// SPDX-License-Identifier: GPL-2.0-or-later
// An mmpack repository's binary-index.gz.
#include "pack/index.h"

#include "pack/mpk/keyval.h"
#include "pack/mpk/mpk.h"
#include "pack/reader.h"
#include "util/path.h"

static struct error *read_package(const char *path, bool verify, json_t **record)
{
	static const char *const needed[] = {"name", "version", "source", "srcsha256",
	                                     "sumsha256sums"};
	autosearch struct member_search search = {
		.wanted = {{"MMPACK/metadata"}, {MPK_METADATA "*.pkginfo"}}, .verify = verify};
	json_auto_t *fields = json_object();

	TRY(package_search(path, &search));
	for (size_t i = 0; i < ARRAY_SIZE(search.wanted); i++) {
		if (!search.wanted[i].found)
			return error_new("it has no %s", search.wanted[i].pattern);
		keyval_parse(buf_text(&search.wanted[i].content), fields);
	}
	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		if (!json_string_length(json_object_get(fields, needed[i])))
			return error_new("its metadata has no %s", needed[i]);
	*record = json_incref(fields);
	return NULL;
}

static struct error *write_index(const char *folder, json_t *packages)
{
	static const char *const keys[] = {"name",      "version",    "source",
	                                   "srcsha256", "ghost",      "sumsha256sums",
	                                   "depends",   "sysdepends", "description"};
	autoarena struct arena scratch = {0};
	autobuf struct buf text = {0}, packed = {0};
	const char *file;
	json_t *record;

	json_object_foreach (packages, file, record) {
		for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
			keyval_add(&text, keys[i],
			           json_string_value(json_object_get(record, keys[i])));
		keyval_add(&text, "filename", file);
		buf_printf(&text, "size: %" JSON_INTEGER_FORMAT "\n",
		           json_integer_value(json_object_get(record, "size")));
		keyval_add(&text, "sha256", json_string_value(json_object_get(record, "sha256")));
		buf_putc(&text, '\n');
	}
	gzip_compress(&text, &packed);
	TRY(index_write(folder, "binary-index.gz", &packed));

	// `mmpack update` asks for this one too. There are no source packages to list.
	const char *sources = path_join(&scratch, folder, "source-index");

	return file_exists(sources) ? NULL : file_write(sources, "", 0);
}

const struct repository mpk_repository = {
	.folder = "mpk",
	.extensions = {".mpk"},
	.read = read_package,
	.write = write_index,
};
