// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/findings_cache.h"

#include "root/root.h"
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
	FINDING_FIELDS = 8
};

static const char *cache_path(struct arena *arena, const struct workspace *workspace)
{
	strv key = {0};
	vec_push(arena, &key, arena_printf(arena, LAYOUT " %s %u", self_executable(), geteuid()));
	vec_push(arena, &key, workspace->profile.digest.hex);
	vec_push(arena, &key, workspace->config->path ? workspace->config->path : "");
	if (root_digest())
		vec_push(arena, &key, root_digest()->hex);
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

static bool read_finding(const struct findings_cache *cache, const struct map *rules,
                         const strv *record, struct findings *findings)
{
	const char *const *field = record->v + 1;
	const struct rule *rule = map_get(rules, field[0]);
	uint64_t severity, line, column;
	if (!rule || !parse_number(field[1], &severity) || severity < SEVERITY_STYLE ||
	    severity > SEVERITY_ERROR || !parse_number(field[2], &line) ||
	    !parse_number(field[3], &column))
		return false;
	vec_push(cache->arena, &findings->list,
	         (struct finding){rule, (enum severity)severity, cache->workspace->trees.v[0]->root,
	                          field[4], (unsigned)line, (unsigned)column, field[5], field[6],
	                          field[7]});
	return true;
}

static bool read_findings(const struct findings_cache *cache, const records *list,
                          struct findings *findings)
{
	rule_list all = rules_all(cache->arena);
	struct map rules = {0};
	uint64_t recipe_count = 0, exlib_count = 0;
	vec_each (rule, &all)
		map_put(cache->arena, &rules, (*rule)->name, *rule);
	*findings = (struct findings){0};
	vec_each (record, list) {
		if (record_is(record, "finding", FINDING_FIELDS) &&
		    !read_finding(cache, &rules, record, findings))
			return false;
		if (record_is(record, "totals", 3) && parse_number(record->v[1], &recipe_count) &&
		    parse_number(record->v[2], &exlib_count))
			findings->fixable = *record->v[3];
	}
	findings->recipes = recipe_count;
	findings->exlibs = exlib_count;
	return true;
}

static bool read_if_fresh(const struct findings_cache *cache, struct findings *findings)
{
	records list = state_file_read(cache->arena, cache->path);
	if (list.n < 2 || !record_is(&list.v[0], "watched", 1) ||
	    !record_is(&list.v[1], "stamp", 1))
		return false;
	strv watched = record_list(&list.v[0]);
	bool settled;
	struct sha256 stamp = stamp_all(&watched, (struct timespec){0}, &settled);
	return streq(stamp.hex, list.v[1].v[1]) && read_findings(cache, &list, findings);
}

struct watch {
	struct findings_cache *cache;
	const char *folder;
};

static struct error *watch_entry(void *context, struct walk_entry *entry)
{
	const struct watch *watch = context;
	const char *path = path_join(watch->cache->arena, watch->folder, entry->path);
	vec_push(watch->cache->arena, &watch->cache->watched, path);
	// What lies behind it is not walked.
	if (S_ISLNK(entry->status.st_mode) && is_folder(path))
		return error_new("%s is a link to a folder", path);
	return NULL;
}

static struct error *watch_folder(struct findings_cache *cache, const char *folder)
{
	vec_push(cache->arena, &cache->watched, folder);
	return is_folder(folder) ? folder_walk(folder, watch_entry, &(struct watch){cache, folder})
	                         : NULL;
}

static struct error *watch_tree(struct findings_cache *cache, const struct tree *tree)
{
	static const char *const parts[] = {"packages", "exlibs", "metadata"};
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const char *folder = path_join(cache->arena, tree->root, parts[i]);
		struct stat status;
		if (lstat(folder, &status) == 0 && S_ISLNK(status.st_mode))
			return error_new("%s is a link", folder);
		TRY(watch_folder(cache, folder));
	}
	// Only the names in it count.
	vec_push(cache->arena, &cache->watched, path_join(cache->arena, tree->root, "licences"));
	return NULL;
}

static struct error *watch_all(struct findings_cache *cache)
{
	const struct workspace *workspace = cache->workspace;
	const char *scripts;
	vec_push(cache->arena, &cache->watched, self_executable());
	if (workspace->config->path)
		vec_push(cache->arena, &cache->watched, workspace->config->path);
	TRY(self_part(cache->arena, "phases", &scripts));
	TRY(watch_folder(cache, scripts));
	TRY(watch_folder(cache, workspace->bundled_exlibs));
	vec_each (tree, &workspace->trees)
		TRY(watch_tree(cache, *tree));
	return NULL;
}

bool findings_cache_get(struct arena *arena, const struct workspace *workspace,
                        struct findings_cache *cache, struct findings *findings)
{
	struct timespec now;
	bool settled;
	clock_gettime(CLOCK_REALTIME, &now);
	*cache = (struct findings_cache){
		.arena = arena, .workspace = workspace, .path = cache_path(arena, workspace)};
	if (read_if_fresh(cache, findings))
		return true;
	autoerror struct error *error = watch_all(cache);
	cache->stamp = stamp_all(&cache->watched, now, &settled);
	cache->can_keep = !error && settled;
	return false;
}

void findings_cache_put(const struct findings_cache *cache, const struct findings *findings)
{
	autoarena struct arena arena = {0};
	autobuf struct buf bytes = {0};
	if (!cache->can_keep)
		return;
	record_add_list(&bytes, "watched", &cache->watched);
	record_add(&bytes, "stamp", cache->stamp.hex, NULL);
	record_add(&bytes, "totals", arena_printf(&arena, "%zu", findings->recipes),
	           arena_printf(&arena, "%zu", findings->exlibs),
	           findings->fixable ? "fixable" : "", NULL);
	vec_each (finding, &findings->list)
		record_add(&bytes, "finding", finding->rule->name,
		           arena_printf(&arena, "%u", finding->severity),
		           arena_printf(&arena, "%u", finding->line),
		           arena_printf(&arena, "%u", finding->column), finding->path,
		           finding->message, finding->before, finding->after, NULL);
	error_free(state_file_write(cache->path, &bytes));
}
