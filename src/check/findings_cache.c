// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/findings_cache.h"

#include "check/outward.h"
#include "root/root.h"
#include "util/path.h"
#include "util/self.h"
#include "util/state_file.h"
#include "util/str.h"

#include <unistd.h>

#define LAYOUT "check 3"

enum {
	FINDING_FIELDS = 8,
	MOST_EDITED = 32, // packages; with more, checking all is likely to be needed anyway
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
		if (record_is(record, "totals", 2) && !(parse_number(record->v[1], &recipe_count) &&
		                                        parse_number(record->v[2], &exlib_count)))
			return false;
		if (record_is(record, "fixable", 0))
			findings->fixable = record_list(record);
	}
	findings->recipes = recipe_count;
	findings->exlibs = exlib_count;
	return true;
}

static void write_all_of(const struct findings_cache *cache, const struct check *check,
                         const struct findings *findings)
{
	autoarena struct arena arena = {0};
	autobuf struct buf bytes = {0};
	vec_each (watched, &cache->watched) {
		const char *outward = map_get(&cache->outward, watched->folder);
		record_add(&bytes, "watched", watched->folder, watched->stamp.hex,
		           outward ? outward : "", NULL);
		record_add_list(&bytes, "paths", &watched->paths);
	}
	outward_print_questions(&bytes, check);
	record_add(&bytes, "totals", arena_printf(&arena, "%zu", findings->recipes),
	           arena_printf(&arena, "%zu", findings->exlibs), NULL);
	record_add_list(&bytes, "fixable", &findings->fixable);
	vec_each (finding, &findings->list)
		record_add(&bytes, "finding", finding->rule->name,
		           arena_printf(&arena, "%u", finding->severity),
		           arena_printf(&arena, "%u", finding->line),
		           arena_printf(&arena, "%u", finding->column), finding->path,
		           finding->message, finding->before, finding->after, NULL);
	error_free(state_file_write(cache->path, &bytes));
}

static void read_watched(struct findings_cache *cache, const records *list)
{
	for (size_t i = 0; i + 1 < list->n && record_is(&list->v[i], "watched", 3); i += 2) {
		const char *const *field = list->v[i].v + 1;
		struct watched watched = {field[0], record_list(&list->v[i + 1])};
		if (!sha256_parse(field[1], &watched.stamp))
			watched.stamp = (struct sha256){""};
		vec_push(cache->arena, &cache->watched, watched);
		map_put(cache->arena, &cache->outward, field[0], field[2]);
	}
}

// The names of recipes and exlibs reach beyond the folder.
static const char *code_names(struct arena *arena, const strv *paths)
{
	strv names = {0};
	vec_each (path, paths)
		if (ends_with(*path, RECIPE_SUFFIX) || ends_with(*path, EXLIB_SUFFIX))
			vec_push(arena, &names, *path);
	return strv_join(arena, &names, "\n");
}

// Brings the stamps up to date. False if more has changed than the insides of a few packages.
static bool find_edited(struct findings_cache *cache, struct timespec now, strv *folders)
{
	struct arena *arena = cache->arena;
	vec_each (watched, &cache->watched) {
		bool settled = true;
		if (streq(watch_stamp(watched, now, &settled).hex, watched->stamp.hex))
			continue;
		if (!*watched->folder || folders->n == MOST_EDITED)
			return false;
		const char *before = code_names(arena, &watched->paths);
		autoerror struct error *error =
			watch_package(arena, cache->workspace->trees.v[0], watched);
		if (error || !streq(before, code_names(arena, &watched->paths)))
			return false;
		watched->stamp = watch_stamp(watched, now, &cache->can_keep);
		vec_push(arena, folders, watched->folder);
	}
	return cache->watched.n;
}

static bool is_inside(const char *path, const strv *folders)
{
	vec_each (folder, folders)
		if (path_inside(path, *folder))
			return true;
	return false;
}

// Only a check of the whole tree can find these again.
static bool has_tree_finding(const struct findings *findings, const strv *folders)
{
	vec_each (finding, &findings->list)
		if (has_word("dependency-cycle unused-exlib", finding->rule->name) &&
		    is_inside(finding->path, folders))
			return true;
	return false;
}

// Both lists are in order of their paths.
static void replace_inside(struct arena *arena, const strv *folders, const struct findings *fresh,
                           struct findings *findings)
{
	struct findings old = *findings;
	size_t next = 0;
	*findings = (struct findings){
		.recipes = old.recipes, .exlibs = old.exlibs, .sourced = fresh->sourced};
	for (size_t i = 0; i <= old.list.n; i++) {
		for (; next < fresh->list.n && (i == old.list.n || strcmp(fresh->list.v[next].path,
		                                                          old.list.v[i].path) < 0);
		     next++)
			if (is_inside(fresh->list.v[next].path, folders))
				vec_push(arena, &findings->list, fresh->list.v[next]);
		if (i < old.list.n && !is_inside(old.list.v[i].path, folders))
			vec_push(arena, &findings->list, old.list.v[i]);
	}
	vec_each (path, &old.fixable)
		if (!is_inside(*path, folders))
			vec_push(arena, &findings->fixable, *path);
	vec_each (path, &fresh->fixable)
		if (is_inside(*path, folders))
			vec_push(arena, &findings->fixable, *path);
}

static bool check_again(struct findings_cache *cache, const records *list, const strv *folders,
                        struct findings *findings)
{
	autoloader struct loader *loader = loader_new(cache->arena, cache->workspace);
	struct check *check;
	autoerror struct error *error = check_start(cache->arena, cache->workspace, loader, &check);
	if (error || (error = check_select_inward(check, folders)))
		return false;
	cache->sourced = check->sourced;
	outward_take_questions(check, list);
	if ((error = check_run(check)) || check->packages.n != folders->n)
		return false;
	vec_each (package, &check->packages) {
		const char *before = map_get(&cache->outward, (*package)->folder);
		if (!before || !*before || !streq(before, outward_digest(check, *package).hex))
			return false;
	}
	struct findings fresh = findings_of(check);
	replace_inside(cache->arena, folders, &fresh, findings);
	if (cache->can_keep)
		write_all_of(cache, check, findings);
	return true;
}

static bool read_kept(struct findings_cache *cache, struct timespec now, struct findings *findings)
{
	records list = state_file_read(cache->arena, cache->path);
	strv edited = {0};
	read_watched(cache, &list);
	return find_edited(cache, now, &edited) && read_findings(cache, &list, findings) &&
	       (!edited.n || (!has_tree_finding(findings, &edited) &&
	                      check_again(cache, &list, &edited, findings)));
}

bool findings_cache_get(struct arena *arena, const struct workspace *workspace,
                        struct findings_cache *cache, struct findings *findings)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	*cache = (struct findings_cache){.arena = arena,
	                                 .workspace = workspace,
	                                 .path = cache_path(arena, workspace),
	                                 .can_keep = true};
	if (read_kept(cache, now, findings))
		return true;
	autoerror struct error *error = watch_all(arena, workspace, &cache->watched);
	cache->can_keep = !error;
	vec_each (watched, &cache->watched)
		watched->stamp = watch_stamp(watched, now, &cache->can_keep);
	return false;
}

void findings_cache_put(struct findings_cache *cache, struct check *check,
                        const struct findings *findings)
{
	if (!cache->can_keep)
		return;
	cache->outward = (struct map){0};
	vec_each (package, &check->packages)
		map_put(cache->arena, &cache->outward, (*package)->folder,
		        arena_strdup(cache->arena, outward_digest(check, *package).hex));
	write_all_of(cache, check, findings);
}
