// SPDX-License-Identifier: GPL-2.0-or-later
#include "channel/micromamba.h"

#include "serial/json.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/process.h"
#include "util/self.h"
#include "util/str.h"

#include <errno.h>
#include <string.h>

// A solution must not depend on the machine that makes it.
#define FIXED_SETTINGS                                                             \
	"CONDA_OVERRIDE_CUDA= CONDA_OVERRIDE_LINUX=4.18 CONDA_OVERRIDE_ARCHSPEC= " \
	"MAMBA_ADD_PIP_AS_PYTHON_DEPENDENCY=false "                                \
	"CONDA_ADD_PIP_AS_PYTHON_DEPENDENCY=false "

// The command up to micromamba's own arguments. `folder` takes all that it writes.
static struct error *begin(struct arena *arena, const struct workspace *workspace,
                           const char *folder, const char *setting, strv *words)
{
	const char *program = self_or_callers_program(arena, "micromamba");

	if (!program)
		return error_advise(
			error_new("channels need the program micromamba, which is not on PATH"),
			"install it from your distribution, or as its manual says: "
			"https://mamba.readthedocs.io");
	*words = strv_words(arena, "env " FIXED_SETTINGS);
	vec_push(arena, words,
	         arena_printf(arena, "CONDA_OVERRIDE_GLIBC=%s", workspace->channels.glibc));
	vec_push(arena, words, arena_printf(arena, "CONDA_PKGS_DIRS=%s/packages", folder));
	vec_push(arena, words, arena_printf(arena, "MAMBA_ROOT_PREFIX=%s/root", folder));
	if (setting)
		vec_push(arena, words, setting);
	vec_push(arena, words, program);
	return NULL;
}

static void add_words(struct arena *arena, strv *words, const char *text)
{
	strv more = strv_words(arena, text);

	strv_extend(arena, words, &more);
}

// Its first complaint says the most, and may be a tree of several lines.
static struct error *run(struct arena *arena, const strv *words, json_t **answer)
{
	autobuf struct buf output = {0};
	autoerror struct error *error =
		process_capture((const char *const *)strv_argv(arena, words), &output);
	size_t index;
	json_t *entry;

	if (output.size > limit_get(LIMIT_LIST_SIZE))
		return limit_error(LIMIT_LIST_SIZE, "micromamba's answer is too large");
	*answer = json_loads(buf_text(&output), 0, NULL);
	if (!error)
		return *answer ? NULL : error_new("cannot read micromamba's answer");
	json_array_foreach (json_object_get(*answer, "log_history"), index, entry) {
		const char *level = json_string_value(json_object_get(entry, "level")),
			   *text = json_string_value(json_object_get(entry, "message"));

		if (!level || !text || !has_word("error critical", level))
			continue;

		struct error *reason = error_new("%s", str_collapse(arena, text));

		reason->code = json_object_get(*answer, "solver_problems") ? ENOPKG : 0;
		return reason;
	}
	return error_new("micromamba failed: %s", error_message(arena, error));
}

// `verb` is followed by the channels and the specs.
static struct error *ask_channels(struct arena *arena, const struct workspace *workspace,
                                  const char *verb, const char *platform, const strv *specs,
                                  json_t **answer)
{
	const char *folder =
		path_join(arena, workspace->settings->cache_dir, CACHE_CHANNEL_INDEXES);
	strv words = {0};

	TRY(begin(arena, workspace, folder, NULL, &words));
	add_words(arena, &words, verb);
	if (starts_with(verb, "create"))
		vec_push(arena, &words, arena_printf(arena, "--prefix=%s/none", folder));
	add_words(arena, &words,
	          arena_printf(arena,
	                       "--json --override-channels --strict-channel-priority --platform=%s",
	                       platform));
	vec_each (channel, &workspace->channels.list) {
		if (workspace->settings->offline && !channel->local)
			return error_advise(
				error_new(LOCK_NAME
			                  " lacks what is needed, and --offline forbids asking %s",
			                  channel->name),
				"run exbuild --fetch without it");
		vec_push(arena, &words,
		         arena_printf(arena, "--channel=%s",
		                      channel->address ? channel->address : channel->name));
	}
	strv_extend(arena, &words, specs);
	return run(arena, &words, answer);
}

static const char *channel_of(struct arena *arena, const struct channels *channels,
                              const json_t *record)
{
	const char *given = arena_printf(arena, "/%s/", json_text_at(record, "channel"));

	vec_each (channel, &channels->list) {
		const char *name = arena_printf(arena, "/%s/", channel->name);

		if (ends_with(given, name) ||
		    ends_with(given,
		              arena_printf(arena, "%s%s/", name, json_text_at(record, "subdir"))))
			return channel->name;
	}
	return "";
}

static struct error *add_package(struct arena *arena, const struct channels *channels,
                                 const json_t *record, struct map *packages)
{
	struct locked *package = arena_new(arena, struct locked);
	const char *path = arena_printf(arena, "%s/%s/%s", channel_of(arena, channels, record),
	                                json_text_at(record, "subdir"), json_text_at(record, "fn"));

	if (!locked_parse(arena, path, json_text_at(record, "sha256"), package))
		return error_advise(
			error_new("the channel's index gives no sha256 or no plain name for %s",
		                  json_text_at(record, "fn")),
			"index the channel again");
	package->needs = json_texts_at(arena, record, "depends");
	map_put(arena, packages, package->name, package);
	return NULL;
}

// What the solver has left out is virtual, or holds only on some condition.
static strv names_among(struct arena *arena, strv specs, const struct map *packages)
{
	strv names = {0};

	vec_each (spec, &specs)
		*spec = want_name(arena, *spec);
	strv_sort(&specs);
	vec_each (name, &specs)
		if (map_has(packages, *name) && (name == specs.v || !streq(*name, name[-1])))
			vec_push(arena, &names, *name);
	return names;
}

struct error *micromamba_read_solution(struct arena *arena, const struct channels *channels,
                                       const json_t *answer, struct map *packages)
{
	size_t index;
	json_t *record;

	*packages = (struct map){0};
	json_array_foreach (json_object_get(json_object_get(answer, "actions"), "LINK"), index,
	                    record)
		TRY(add_package(arena, channels, record, packages));
	map_each (entry, packages) {
		struct locked *package = entry->value;

		package->needs = names_among(arena, package->needs, packages);
	}
	return NULL;
}

struct error *micromamba_solve(struct arena *arena, const struct workspace *workspace,
                               const char *platform, const strv *specs, struct map *packages)
{
	json_auto_t *answer = NULL;

	TRY(ask_channels(arena, workspace, "create --dry-run --yes --no-pin", platform, specs,
	                 &answer));
	return micromamba_read_solution(arena, &workspace->channels, answer, packages);
}

struct error *micromamba_lacks(struct arena *arena, const struct workspace *workspace,
                               const char *platform, const strv *names, strv *lacks)
{
	json_auto_t *answer = NULL;
	struct map found = {0};
	size_t index;
	json_t *record;

	TRY(ask_channels(arena, workspace, "search", platform, names, &answer));
	json_array_foreach (json_object_get(json_object_get(answer, "result"), "pkgs"), index,
	                    record)
		map_put(arena, &found, json_text_at(record, "name"), NULL);
	vec_each (name, names)
		if (!map_has(&found, *name))
			vec_push(arena, lacks, *name);
	return NULL;
}

static struct error *find_address(struct arena *arena, const struct workspace *workspace,
                                  const struct channel *channel, const char *folder,
                                  const char **address)
{
	json_auto_t *answer = NULL;
	strv words = {0};

	if ((*address = channel->address))
		return NULL;
	TRY(begin(arena, workspace, folder, arena_printf(arena, "CONDA_CHANNELS=%s", channel->name),
	          &words));
	add_words(arena, &words, "info --json");
	TRY(run(arena, &words, &answer));

	const char *of_platform =
		json_string_value(json_array_get(json_object_get(answer, "channels"), 0));

	*address = of_platform ? path_folder(arena, of_platform) : NULL;
	return *address
	               ? NULL
	               : error_new("micromamba knows no address for the channel %s", channel->name);
}

struct error *micromamba_download(const struct workspace *workspace, const locked_list *packages,
                                  const char *folder)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf list = {0};
	json_auto_t *answer = NULL;
	const char *file = path_join(&scratch, folder, "explicit.txt");
	strv words = {0};

	buf_puts(&list, "@EXPLICIT\n");
	vec_each (channel, &workspace->channels.list) {
		const char *address = NULL;

		vec_each (each, packages) {
			const struct locked *package = *each;

			if (!streq(package->channel, channel->name))
				continue;
			if (!address)
				TRY(find_address(&scratch, workspace, channel, folder, &address));
			if (workspace->settings->offline && !channel->local &&
			    !starts_with(address, "file:"))
				return error_advise(error_new("%s is not in the cache, and "
				                              "--offline forbids fetching it",
				                              package->file),
				                    "run exbuild --fetch without it");
			buf_printf(&list, "%s/%s/%s#%s\n", address, package->subdir, package->file,
			           package->sha256.hex);
		}
	}
	TRY(file_write(file, list.data, list.size));
	TRY(begin(&scratch, workspace, folder, NULL, &words));
	// `create` would list the prefix in the user's home folder.
	TRY(folder_make(path_join(&scratch, folder, "none/conda-meta")));
	add_words(&scratch, &words, "install --download-only --yes --json");
	vec_push(&scratch, &words, arena_printf(&scratch, "--prefix=%s/none", folder));
	vec_push(&scratch, &words, arena_printf(&scratch, "--file=%s", file));
	return run(&scratch, &words, &answer);
}
