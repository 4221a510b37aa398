// SPDX-License-Identifier: GPL-2.0-or-later
#include "run/variables.h"

#include "image/prefix.h"
#include "run/cell.h"
#include "syntax/version.h"
#include "util/file.h"
#include "util/record.h"
#include "util/str.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

void variables_set(struct buf *job, const char *name, const char *value)
{
	record_add(job, "set", name, value, NULL);
}

void variables_export(struct buf *job, const char *name, const char *value)
{
	record_add(job, "export", name, value, NULL);
}

void variables_list(struct buf *job, const char *kind, const char *name, const strv *items)
{
	autoarena struct arena scratch = {0};
	strv fields = {0};

	vec_push(&scratch, &fields, name);
	strv_extend(&scratch, &fields, items);
	record_add_list(job, kind, &fields);
}

void variables_of_profile(struct buf *job, const struct profile *profile, const char *temp)
{
	autoarena struct arena scratch = {0};

	map_each (entry, &profile->variables)
		if (!starts_with(entry->key, "__ex") && !starts_with(entry->key, "EXBUILD_"))
			variables_export(job, entry->key,
			                 str_replace(&scratch, entry->value, "${TEMP}", temp));
}

void variables_of_recipe(struct buf *job, const struct workspace *workspace,
                         const struct recipe_file *file)
{
	autoarena struct arena scratch = {0};
	const char *version = version_without_revision(&scratch, file->version);
	exlib_folders folders = workspace_exlib_folders(&scratch, workspace, file);
	strv inside = {0};

	variables_export(job, "CATEGORY", file->category);
	variables_export(job, "PN", file->name);
	variables_export(job, "PV", version);
	variables_export(job, "PR", version_revision(&scratch, file->version));
	variables_export(job, "PVR", file->version->text);
	variables_export(job, "PNV", arena_printf(&scratch, "%s-%s", file->name, version));
	variables_export(job, "PNVR",
	                 arena_printf(&scratch, "%s-%s", file->name, file->version->text));
	variables_export(job, "REPODIR", cell_tree_path(&scratch, workspace, file->tree, ""));
	variables_set(job, "BANNEDDIR", "/usr/share/exherbo/banned_by_distribution");
	variables_set(job, "EAPI", "exheres-0");
	variables_set(job, "__ex_recipe",
	              cell_tree_path(&scratch, workspace, file->tree, file->path));
	vec_each (folder, &folders)
		vec_push(&scratch, &inside,
		         cell_tree_path(&scratch, workspace, folder->tree, folder->path));
	variables_list(job, "array", "__ex_exlib_folders", &inside);
}

void variables_of_prefix(struct buf *job, const char *standard, bool relocate)
{
	variables_export(job, "EXBUILD_PREFIX", standard);
	variables_export(job, "EXPREFIX", relocate ? EXPREFIX : standard);
}

struct error *variables_send(int fd, const struct buf *job)
{
	autobuf struct buf framed = {0};
	uint64_t size = job->size;

	buf_add(&framed, &size, sizeof(size));
	buf_add(&framed, job->data, job->size);

	// A worker that has died must give an error, and not a SIGPIPE.
	ssize_t sent = TEMP_FAILURE_RETRY(send(fd, framed.data, framed.size, MSG_NOSIGNAL));

	if (sent < 0 && errno == ENOTSOCK)
		return write_all(fd, framed.data, framed.size, "the job");
	return sent == (ssize_t)framed.size ? NULL : error_errno("cannot hand over the job");
}
