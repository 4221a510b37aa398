// SPDX-License-Identifier: GPL-2.0-or-later
// exbuild-zpkg: what zpkg.exlib runs inside the sandbox.
//
//   exbuild-zpkg fetch COMPONENT PACKAGE DOWNLOADS
//       brings the files that <load> names by URL into the folder DOWNLOADS
//   exbuild-zpkg assemble COMPONENT PACKAGE DOWNLOADS NAME VERSION BUILD SDISTS
//       writes BUILD/distribution, BUILD/install.py, BUILD/variables and SDISTS/NAME-VERSION.tar.gz
#include "fetch/transfer.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"
#include "zpkg/describe.h"
#include "zpkg/disk.h"
#include "zpkg/tool/generate.h"
#include "zpkg/tool/tarball.h"

#include <errno.h>

struct call {
	const char *component, *package, *downloads;
	const char *name, *version, *build, *sdists;
};

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value ? value : "";
}

static struct error *plan(struct problems *problems, const struct call *call, const char *downloads,
                          struct distribution *distribution)
{
	struct item *workspace = NULL;

	TRY(python_name_check(problems->arena, call->package));
	TRY(item_scan(problems->arena, call->component, &(strv){0}, &workspace));
	*distribution = distribution_plan(problems, workspace, call->package, downloads);
	return NULL;
}

// The caller's distdir is tried first, through a file: URL.
static struct transfer *new_transfer(struct arena *arena, const struct remote_file *file)
{
	struct transfer *transfer = arena_new(arena, struct transfer);
	const char *distdir = variable("EXBUILD_DISTDIR");
	const char *given = path_join(arena, distdir, file->name);

	transfer->name = file->name;
	vec_push(arena, &transfer->urls,
	         *distdir && file_exists(given) ? arena_printf(arena, "file://%s", given)
	                                        : file->url.text);
	return transfer;
}

static struct error *explain_failure(const struct remote_file *file, const struct error *failure)
{
	struct error *error = error_wrap(error_copy(failure), "cannot load %s", file->url.text);
	const char *distdir = variable("EXBUILD_HOST_DISTDIR");

	if (error->code == ENOENT && !error_advice(error))
		error = error_advise(error, "save it as %s/%s", *distdir ? distdir : "DISTDIR",
		                     file->name);
	return error_locate(error, file->url.place);
}

// Other faults wait for the assembly, since src_prepare may yet mend them.
static struct error *fetch(struct arena *arena, const struct call *call)
{
	struct problems early = {.arena = arena}, failures = {.arena = arena};
	struct distribution distribution = {0};
	struct transfer_plan request = {
		.program = path_join(arena, variable("EXBUILD_LIB"), TRANSFER_PROGRAM),
		.distdir = call->downloads,
		.offline = *variable("EXBUILD_OFFLINE"),
	};
	remote_files missing = {0};

	TRY(plan(&early, call, NULL, &distribution));
	vec_push(arena, &request.open_folders, variable("EXBUILD_DISTDIR"));
	vec_each (file, &distribution.remote) {
		if (file_exists(path_join(arena, request.distdir, file->name)))
			continue;
		vec_push(arena, &missing, *file);
		vec_push(arena, &request.transfers, new_transfer(arena, file));
	}
	if (missing.n)
		TRY(transfer_run(arena, &request));
	for (size_t i = 0; i < missing.n; i++)
		if (request.transfers.v[i]->failure)
			problems_add(&failures, explain_failure(&missing.v[i],
			                                        request.transfers.v[i]->failure));
	return problems_conclude(&failures);
}

// Lines of "FEATURE<tab>SPEC".
static struct map known_features(struct arena *arena)
{
	strv lines = text_lines(arena, variable("EXBUILD_FEATURES"));
	struct map features = {0};

	vec_each (line, &lines) {
		const char *tab = strrchr(*line, '\t');

		if (tab)
			map_put(arena, &features,
			        arena_strndup(arena, *line, (size_t)(tab - *line)), tab + 1);
	}
	return features;
}

static void add_pair(struct buf *bytes, const char *name, const char *value)
{
	buf_add(bytes, name, strlen(name) + 1);
	buf_add(bytes, value, strlen(value) + 1);
}

// Names and values, each ended by a NUL. A warning has the name "warning".
static struct error *write_variables(const struct map *variables, const struct problems *problems,
                                     const char *path)
{
	autobuf struct buf bytes = {0};

	map_each (entry, variables)
		add_pair(&bytes, entry->key, entry->value);
	vec_each (warning, &problems->warnings)
		add_pair(&bytes, "warning", error_text(problems->arena, *warning));
	return file_write(path, bytes.data, bytes.size);
}

static struct error *assemble(struct arena *arena, const struct call *call)
{
	struct release release = {call->name, call->version,
	                          path_join(arena, variable("EXBUILD_LIB"), "exlibs/zpkg")};
	const char *build = call->build,
		   *top = arena_printf(arena, "%s-%s", call->name, call->version);
	struct problems problems = {.arena = arena};
	struct distribution distribution = {0};
	struct map features = known_features(arena);
	const char *installer = NULL;
	uint64_t time;

	TRY(plan(&problems, call, call->downloads, &distribution));

	struct map variables = distribution_describe(&problems, &distribution, &features);

	TRY(problems_conclude(&problems));
	if (!parse_number(variable("SOURCE_DATE_EPOCH"), &time))
		return error_new("SOURCE_DATE_EPOCH is not a number");
	TRY(generate_files(arena, &release, &distribution));
	TRY(generate_installer(arena, &release, &distribution, &installer));
	TRY(folder_remove(build));
	TRY(file_write(path_join(arena, build, "install.py"), installer, strlen(installer)));
	TRY(write_variables(&variables, &problems, path_join(arena, build, "variables")));
	TRY(item_write(distribution.root, path_join(arena, build, "distribution")));
	return tarball_write(distribution.root, top, (time_t)time,
	                     arena_printf(arena, "%s/%s.tar.gz", call->sdists, top));
}

static struct error *run(struct arena *arena, int argc, char **argv)
{
	strv limits = strv_words(arena, variable("EXBUILD_LIMITS"));

	vec_each (limit, &limits)
		TRY(limit_set(*limit));
	if (argc == 5 && streq(argv[1], "fetch"))
		return fetch(arena, &(struct call){.component = argv[2],
		                                   .package = argv[3],
		                                   .downloads = argv[4]});
	if (argc == 9 && streq(argv[1], "assemble"))
		return assemble(arena, &(struct call){argv[2], argv[3], argv[4], argv[5], argv[6],
		                                      argv[7], argv[8]});
	return error_usage("exbuild-zpkg is a part of exbuild; use 'require zpkg'");
}

int main(int argc, char **argv)
{
	autoarena struct arena arena = {0};
	autoerror struct error *error = run(&arena, argc, argv);

	if (!error)
		return 0;
	log_error(error);
	return error->usage ? 2 : 1;
}
