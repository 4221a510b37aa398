// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/replay.h"

#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/self.h"
#include "util/state_file.h"
#include "util/str.h"

#include <errno.h>
#include <time.h>
#include <unistd.h>

#define LAYOUT "check 2"

enum {
	RESULT_FIELDS = 8
};

static const char *replay_path(struct arena *arena, const struct workspace *workspace)
{
	strv key = {0};
	vec_push(arena, &key, arena_printf(arena, LAYOUT " %s %u", self_executable(), geteuid()));
	vec_push(arena, &key, workspace->profile.digest.hex);
	vec_push(arena, &key, workspace->config->path ? workspace->config->path : "");
	strv_extend(arena, &key, &workspace->missing_masters);
	vec_each (tree, &workspace->trees)
		vec_push(arena, &key, (*tree)->root);
	// The default output folder follows the working directory, and no rule looks at it.
	vec_each (option, &workspace->settings->repeatable)
		if (!starts_with(*option, "--output="))
			vec_push(arena, &key, *option);
	const char *text = strv_join(arena, &key, "\n");
	struct sha256 name = sha256_of(text, strlen(text));
	return arena_printf(arena, "%s/metadata/%s", workspace->settings->cache_dir, name.hex);
}

// One digest of the files' stamps. *settled says whether all of them had settled at `moment`.
static struct sha256 stamp_all(const strv *paths, struct timespec moment, bool *settled)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf stamps = {0};
	*settled = true;
	vec_each (path, paths) {
		struct stat status;
		if (stat(*path, &status) < 0)
			status = (struct stat){.st_size = errno};
		buf_puts(&stamps, file_stamp(&scratch, &status));
		buf_puts(&stamps, "\n");
		*settled = *settled && file_had_settled(&status, moment);
	}
	return sha256_of(buf_text(&stamps), stamps.size);
}

static bool read_result(const struct replay *replay, const struct map *rules, const strv *record,
                        struct results *results)
{
	const char *const *field = record->v + 1;
	const struct rule *rule = map_get(rules, field[0]);
	uint64_t severity, line, column;
	if (!rule || !parse_number(field[1], &severity) || severity < SEVERITY_STYLE ||
	    severity > SEVERITY_ERROR || !parse_number(field[2], &line) ||
	    !parse_number(field[3], &column))
		return false;
	vec_push(replay->arena, &results->list,
	         (struct result){rule, (enum severity)severity, replay->workspace->trees.v[0]->root,
	                         field[4], (unsigned)line, (unsigned)column, field[5], field[6],
	                         field[7]});
	return true;
}

static bool read_results(const struct replay *replay, const records *list, struct results *results)
{
	rule_list all = rules_all(replay->arena);
	struct map rules = {0};
	uint64_t recipe_count = 0, exlib_count = 0;
	vec_each (rule, &all)
		map_put(replay->arena, &rules, (*rule)->name, *rule);
	*results = (struct results){0};
	vec_each (record, list) {
		if (record_is(record, "result", RESULT_FIELDS) &&
		    !read_result(replay, &rules, record, results))
			return false;
		if (record_is(record, "totals", 3) && parse_number(record->v[1], &recipe_count) &&
		    parse_number(record->v[2], &exlib_count))
			results->fixable = *record->v[3];
	}
	results->recipes = recipe_count;
	results->exlibs = exlib_count;
	return true;
}

static bool recall(const struct replay *replay, struct results *results)
{
	records list = state_file_read(replay->arena, replay->path);
	if (list.n < 2 || !record_is(&list.v[0], "watched", 1) ||
	    !record_is(&list.v[1], "stamp", 1))
		return false;
	strv watched = record_list(&list.v[0]);
	bool settled;
	struct sha256 stamp = stamp_all(&watched, (struct timespec){0}, &settled);
	return streq(stamp.hex, list.v[1].v[1]) && read_results(replay, &list, results);
}

struct watch {
	struct replay *replay;
	const char *folder;
};

static struct error *watch_entry(void *context, struct walk_entry *entry)
{
	const struct watch *watch = context;
	const char *path = path_join(watch->replay->arena, watch->folder, entry->path);
	vec_push(watch->replay->arena, &watch->replay->watched, path);
	// What lies behind it is not walked.
	if (S_ISLNK(entry->status.st_mode) && is_folder(path))
		return error_new("%s is a link to a folder", path);
	return NULL;
}

static struct error *watch_folder(struct replay *replay, const char *folder)
{
	vec_push(replay->arena, &replay->watched, folder);
	return is_folder(folder) ? folder_walk(folder, watch_entry, &(struct watch){replay, folder})
	                         : NULL;
}

static struct error *watch_tree(struct replay *replay, const struct tree *tree)
{
	static const char *const parts[] = {"packages", "exlibs", "metadata"};
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const char *folder = path_join(replay->arena, tree->root, parts[i]);
		struct stat status;
		if (lstat(folder, &status) == 0 && S_ISLNK(status.st_mode))
			return error_new("%s is a link", folder);
		TRY(watch_folder(replay, folder));
	}
	// Only the names in it count.
	vec_push(replay->arena, &replay->watched, path_join(replay->arena, tree->root, "licences"));
	return NULL;
}

static struct error *watch_all(struct replay *replay)
{
	const struct workspace *workspace = replay->workspace;
	const char *scripts;
	vec_push(replay->arena, &replay->watched, self_executable());
	if (workspace->config->path)
		vec_push(replay->arena, &replay->watched, workspace->config->path);
	TRY(self_part(replay->arena, "phases", &scripts));
	TRY(watch_folder(replay, scripts));
	TRY(watch_folder(replay, workspace->bundled_exlibs));
	vec_each (tree, &workspace->trees)
		TRY(watch_tree(replay, *tree));
	return NULL;
}

bool replay_find(struct arena *arena, const struct workspace *workspace, struct replay *replay,
                 struct results *results)
{
	struct timespec now;
	bool settled;
	clock_gettime(CLOCK_REALTIME, &now);
	*replay = (struct replay){
		.arena = arena, .workspace = workspace, .path = replay_path(arena, workspace)};
	if (recall(replay, results))
		return true;
	autoerror struct error *error = watch_all(replay);
	replay->stamp = stamp_all(&replay->watched, now, &settled);
	replay->can_keep = !error && settled;
	return false;
}

void replay_keep(const struct replay *replay, const struct results *results)
{
	autoarena struct arena arena = {0};
	autobuf struct buf bytes = {0};
	if (!replay->can_keep)
		return;
	record_add_list(&bytes, "watched", &replay->watched);
	record_add(&bytes, "stamp", replay->stamp.hex, NULL);
	record_add(&bytes, "totals", arena_printf(&arena, "%zu", results->recipes),
	           arena_printf(&arena, "%zu", results->exlibs), results->fixable ? "fixable" : "",
	           NULL);
	vec_each (result, &results->list)
		record_add(&bytes, "result", result->rule->name,
		           arena_printf(&arena, "%u", result->severity),
		           arena_printf(&arena, "%u", result->line),
		           arena_printf(&arena, "%u", result->column), result->path,
		           result->message, result->before, result->after, NULL);
	error_free(state_file_write(replay->path, &bytes));
}
