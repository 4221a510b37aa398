// SPDX-License-Identifier: GPL-2.0-or-later
// ${FETCHEDDIR}: this recipe's archives and what its src_fetch_extra got, and no other download.
#include "run/stage.h"

#include "run/variables.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"

#include <unistd.h>

const char *run_extra_folder(struct arena *arena, const struct settings *settings,
                             const struct recipe_file *file)
{
	return arena_printf(arena, "%s/extra/%s", settings->distdir, file->package);
}

static struct error *show_files(struct stage *stage, const strv *names, const char *folder)
{
	const struct settings *settings = stage->request->workspace->settings;
	struct arena *arena = stage->cell.arena;

	vec_each (name, names) {
		const char *host = path_join(arena, settings->distdir, *name);

		// pkg_nofetch and --shell run without some.
		if (access(host, F_OK) < 0)
			continue;
		if (settings->no_sandbox)
			TRY(stage_link(stage, host, folder, *name));
		else
			cell_show(&stage->cell, SANDBOX_READ, host,
			          path_join(arena, folder, *name));
	}
	return NULL;
}

// Those of the caller's variables that say how to reach the network.
static void pass_network_settings(struct stage *stage)
{
	struct arena *arena = stage->cell.arena;
	strv names = strv_words(arena, "http_proxy https_proxy ftp_proxy all_proxy no_proxy "
	                               "HTTP_PROXY HTTPS_PROXY FTP_PROXY ALL_PROXY NO_PROXY");
	const char *certificates = getenv("SSL_CERT_FILE");

	vec_each (name, &names) {
		const char *value = getenv(*name);

		if (value)
			variables_export(&stage->job, *name, value);
	}
	if (certificates && access(certificates, R_OK) == 0) {
		certificates = cell_show(&stage->cell, SANDBOX_READ, certificates,
		                         "/exbuild/certificates.pem");
		variables_export(&stage->job, "SSL_CERT_FILE", certificates);
		variables_export(&stage->job, "GIT_SSL_CAINFO", certificates);
	}
}

// A zpkg component names some of its downloads only inside its archive, and they obey --distdir
// too.
static struct error *offer_component_loads(struct stage *stage)
{
	const char *distdir = stage->request->workspace->settings->distdir, *folder;
	strv names, offered = {0};

	TRY(folder_list(stage->cell.arena, distdir, &names));
	vec_each (name, &names)
		if (starts_with(*name, "zpkg-"))
			vec_push(stage->cell.arena, &offered, *name);
	TRY(stage_link_folder(stage, "offered", &folder));
	variables_export(&stage->job, "EXBUILD_DISTDIR", folder);
	variables_export(&stage->job, "EXBUILD_HOST_DISTDIR", distdir);
	return show_files(stage, &offered, folder);
}

// Nothing is mounted on or from what is in the extra folder: a recipe made it, symlinks and all.
// Links lead there instead, and in src_fetch_extra bash makes links from there to the archives.
struct error *stage_downloads(struct stage *stage)
{
	const struct run_request *request = stage->request;
	struct arena *arena = stage->cell.arena;
	const char *extra = run_extra_folder(arena, request->workspace->settings,
	                                     request->recipe->file),
		   *folder;
	strv names = {0};

	variables_export(&stage->job, "ARCHIVES", strv_join(arena, &request->archives, " "));
	TRY(stage_link_folder(stage, "distfiles", &folder));
	TRY(show_files(stage, &request->archives, folder));
	if (stage->fetching) {
		TRY(folder_make(extra));
		variables_set(&stage->job, "__ex_archive_folder", folder);
		variables_export(&stage->job, "FETCHEDDIR",
		                 cell_show(&stage->cell, SANDBOX_WRITE, extra, "/exbuild/fetched"));
		stage->cell.network = !request->workspace->settings->offline;
		if (stage->cell.network)
			pass_network_settings(stage);
		return offer_component_loads(stage);
	}

	variables_export(&stage->job, "FETCHEDDIR", folder);
	if (recipe_defines_phase(request->recipe, "fetch_extra"))
		TRY(folder_list(arena, extra, &names));
	if (names.n)
		extra = cell_show(&stage->cell, SANDBOX_READ, extra, "/exbuild/fetched");
	vec_each (name, &names)
		if (!strv_has(&request->archives, *name))
			TRY(stage_link(stage, path_join(arena, extra, *name), folder, *name));
	return NULL;
}
