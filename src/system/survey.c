// SPDX-License-Identifier: GPL-2.0-or-later
#include "system/survey.h"

#include "serial/known_hash.h"
#include "serial/state_file.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/parallel.h"
#include "util/path.h"
#include "util/str.h"

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

// The note has the record "digest HASH", and for all that was looked at, "in STAMPS FOLDER
// NAME...".
enum {
	FIELD_STAMPS = 1,
	FIELD_FOLDER,
	FIELD_NAMES,
	MOST_NAMES = 256, // in a record, which is one turn for a thread
};

struct surveyor {
	struct arena arena;
	const struct survey_part *part;
	struct hasher hasher;
	struct timespec start;
	bool unsettled;
	struct buf note;
	strv record;       // the one that is being filled, without its kind and its stamps
	struct buf stamps; // of its names
};

static void add_stamp(struct buf *stamps, const struct stat *status)
{
	struct raw_stamp stamp = file_raw_stamp(status);

	buf_add(stamps, &stamp, sizeof(stamp));
}

static void end_record(struct surveyor *surveyor)
{
	strv fields = {0};

	if (!surveyor->record.n)
		return;
	vec_push(&surveyor->arena, &fields,
	         arena_strdup(&surveyor->arena,
	                      sha256_of(surveyor->stamps.data, surveyor->stamps.size).hex));
	strv_extend(&surveyor->arena, &fields, &surveyor->record);
	record_add_list(&surveyor->note, "in", &fields);
	surveyor->record.n = 0;
	buf_resize(&surveyor->stamps, 0);
}

static void note_entry(struct surveyor *surveyor, const char *folder,
                       const struct walk_entry *entry)
{
	strv *record = &surveyor->record;

	if (record->n > MOST_NAMES || (record->n && !streq(record->v[0], folder)))
		end_record(surveyor);
	if (!record->n)
		vec_push(&surveyor->arena, record, folder);
	vec_push(&surveyor->arena, record, arena_strdup(&surveyor->arena, entry->name));
	add_stamp(&surveyor->stamps, &entry->status);
	surveyor->unsettled |= !file_had_settled(&entry->status, surveyor->start);
}

// Package managers and images keep a file's size and time, so equal systems come out equal.
static void hash_file(struct surveyor *surveyor, const struct walk_entry *entry)
{
	const struct stat *status = &entry->status;
	const int64_t stamp[] = {status->st_size, status->st_mtim.tv_sec, status->st_mtim.tv_nsec};

	hasher_add_field(&surveyor->hasher, entry->path);
	if (S_ISLNK(status->st_mode)) {
		const char *text = link_target(&surveyor->arena, entry->folder, entry->name);

		hasher_add_field(&surveyor->hasher, text ? text : "");
	} else {
		hasher_add(&surveyor->hasher, stamp, sizeof(stamp));
	}
}

static struct error *visit(void *context, struct walk_entry *entry)
{
	struct surveyor *surveyor = context;
	struct arena *arena = &surveyor->arena;

	if (!S_ISDIR(entry->status.st_mode))
		hash_file(surveyor, entry);
	else if ((entry->skip = !surveyor->part->deep || streq(entry->name, "__pycache__")))
		return NULL;
	else
		entry->skip = faccessat(entry->folder, entry->name, R_OK | X_OK, 0) < 0;
	// A link can only be replaced, which its folder shows.
	if (!S_ISLNK(entry->status.st_mode))
		note_entry(surveyor,
		           path_folder(arena, path_join(arena, surveyor->part->path, entry->path)),
		           entry);
	return NULL;
}

static void walk_part(struct surveyor *surveyor, const struct survey_part *part)
{
	struct walk_entry top = {AT_FDCWD, part->path, part->path};
	bool exists = lstat(part->path, &top.status) == 0;

	surveyor->part = part;
	hasher_add_field(&surveyor->hasher, part->path);
	note_entry(surveyor, "/", &top);
	if (exists && !S_ISDIR(top.status.st_mode))
		hash_file(surveyor, &top);
	if (!S_ISDIR(top.status.st_mode))
		return;

	// A walk that an upgrade cuts short gives a state that no later run has.
	autoerror struct error *error = folder_walk(part->path, visit, surveyor);

	surveyor->unsettled |= error != NULL;
}

static struct sha256 walk_all(const survey_parts *parts, const char *note)
{
	struct surveyor surveyor = {0};
	struct sha256 digest;

	clock_gettime(CLOCK_REALTIME, &surveyor.start);
	hasher_start(&surveyor.hasher, HASH_SHA256);
	vec_each (part, parts)
		walk_part(&surveyor, part);
	hasher_finish(&surveyor.hasher, digest.hex);
	end_record(&surveyor);
	record_add(&surveyor.note, "digest", digest.hex, NULL);
	// Without the note, the next run only takes longer.
	if (parts->n && !surveyor.unsettled)
		error_free(state_file_write(note, &surveyor.note));
	hasher_free(&surveyor.hasher);
	buf_free(&surveyor.note);
	buf_free(&surveyor.stamps);
	arena_free(&surveyor.arena);
	return digest;
}

static struct error *check_record(void *note, size_t index, unsigned thread)
{
	const strv *record = &((const records *)note)->v[index];
	autobuf struct buf stamps = {0};

	(void)thread;
	if (!record_is(record, "in", FIELD_NAMES))
		return NULL;

	autoclose int folder = open(record->v[FIELD_FOLDER], O_PATH | O_DIRECTORY | O_CLOEXEC);

	for (size_t i = FIELD_NAMES; i < record->n; i++) {
		struct stat status = {0};

		fstatat(folder, record->v[i], &status, AT_SYMLINK_NOFOLLOW);
		add_stamp(&stamps, &status);
	}
	return streq(sha256_of(stamps.data, stamps.size).hex, record->v[FIELD_STAMPS])
	               ? NULL
	               : error_new("%s has changed", record->v[FIELD_FOLDER]);
}

struct sha256 survey(const char *cache, const survey_parts *parts, unsigned threads)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf subject = {0};
	struct sha256 digest;

	vec_each (part, parts)
		buf_printf(&subject, "%d %s\n", part->deep, part->path);

	const char *path = arena_printf(&scratch, "%s/" KNOWN_HASHES "/%s", cache,
	                                sha256_of(buf_text(&subject), subject.size).hex);
	records note = state_file_read(&scratch, path);
	autoerror struct error *change = parallel_for(note.n, threads, check_record, &note);

	return !change && note.n && sha256_parse(records_value(&note, "digest"), &digest)
	               ? digest
	               : walk_all(parts, path);
}
