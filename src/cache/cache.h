// SPDX-License-Identifier: GPL-2.0-or-later
// Built results, kept under their keys.
//
//     results/KEY/result     the digest, the uses and the sources; its time is that of the last use
//     results/KEY/log
//     results/KEY/DIGEST/    image/, products/ and facts
//
// A DIGEST folder appears whole and never changes, so it can be read without a lock while another
// exbuild publishes a different result for the same key. Its name is the check of its content.
#pragma once

#include "cache/key.h"
#include "cache/uses.h"
#include "recipe/dependency.h"

// Below the cache folder.
#define CACHE_RESULTS "results"
#define CACHE_DOWNLOADS "downloads"
#define CACHE_LATEST "latest"
#define CACHE_LAYERS "layers" // see pipeline/layer.h
#define CACHE_WORK "work"
#define CACHE_ERRANDS "errands"           // what a mode needs for one run; see author/errand.h
#define CACHE_FETCH_OUTPUT "fetch-output" // the logs of what --fetch builds
#define CACHE_LOCK "exbuild.lock"
#define CACHE_LOCKS "locks"
// In a key's folder.
#define CACHE_RECORD "result"
#define CACHE_LOG "log"

struct cache_entry {
	struct sha256 key, digest;
	// These are no part of the digest, so they rebuild no dependent.
	uses uses;
	key_parts sources; // the SHA-256 of each download, under its name
};

// An entry's content, or a finished build's, read and hashed.
struct cache_content {
	struct build_facts facts;
	struct image *image;
	const char *products; // or NULL
	struct sha256 digest;
};

// Keeps --gc away until *fd is closed; or, for --gc, all others.
MUST_CHECK struct error *cache_hold(const char *cache, bool alone, int *fd);

// Fills in the entry for entry->key. It looks at no content, and checks no use.
bool cache_find(struct arena *arena, const char *cache, struct cache_entry *entry);
// An entry as the records of its file. Those that are read may be untrusted.
void cache_entry_print(struct buf *buf, const struct cache_entry *entry);
bool cache_entry_parse(struct arena *arena, const records *list, struct cache_entry *entry);
void cache_touch(const char *cache, const struct cache_entry *entry);
void cache_forget(const char *cache, const struct cache_entry *entry);

NEVER_NULL const char *cache_image(struct arena *arena, const char *cache,
                                   const struct cache_entry *entry);
NEVER_NULL const char *cache_log(struct arena *arena, const char *cache,
                                 const struct cache_entry *entry);

// Reads a build's entry, and fails if it is not what was published.
MUST_CHECK struct error *cache_read(struct arena *arena, const struct build *build,
                                    const dependency_list *needs, const struct cache_entry *entry,
                                    struct cache_content *content);
MUST_CHECK struct error *cache_verify(const struct workspace *workspace,
                                      const struct cache_entry *entry);
// Reads what a build left in its work folder. content->facts is set by the caller.
MUST_CHECK struct error *cache_read_build(struct arena *arena, const struct build *build,
                                          const dependency_list *needs, const char *work,
                                          struct cache_content *content);
// Works out content->digest again, after its facts have changed.
MUST_CHECK struct error *cache_digest(struct cache_content *content);
// Moves that content out of the work folder, and makes it the result of entry->key.
MUST_CHECK struct error *cache_publish(struct arena *arena, const struct workspace *workspace,
                                       const char *work, const char *log,
                                       struct cache_content *content, struct cache_entry *entry);
// Makes the content of an untrusted archive (cache/archive.h) the entry's, if it has its digest.
MUST_CHECK struct error *cache_import(const struct workspace *workspace,
                                      const struct cache_entry *entry, int archive);
// A new folder for files on their way in or out. --gc removes one that is left behind.
MUST_CHECK struct error *cache_make_transit_folder(struct arena *arena, const char *cache,
                                                   const char **folder);

// The last result of a package and slot: to say what has changed since, and how long it takes.
struct cache_latest {
	key_parts key;
	double seconds; // 0 if not known
};

struct cache_latest cache_recall(struct arena *arena, const char *cache, const struct build *build);
MUST_CHECK struct error *cache_note(const char *cache, const struct build *build,
                                    const struct cache_latest *latest);
