// SPDX-License-Identifier: GPL-2.0-or-later
#include "root/digest.h"

#include "root/extract.h"
#include "sandbox/sandbox.h"
#include "serial/state_file.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

// A walk hashes either the content, or only the stamps.
struct survey {
	bool of_stamps;
	const strv *paths;  // the parts, if they are not those of a system
	const strv *except; // folders that are not entered, if there are paths
	struct timespec start;
	bool unsettled;
	int root;
	const char *part; // the path that is being walked
	struct hasher hasher;
	struct error *error;
};

static void add_stamp(struct survey *survey, const struct stat *status)
{
	struct raw_stamp stamp = file_raw_stamp(status);

	hasher_add(&survey->hasher, &stamp, sizeof(stamp));
	survey->unsettled |= !file_had_settled(status, survey->start);
}

// What the caller may not read, a build cannot read either.
static struct error *add_content(struct survey *survey, int fd, const char *path)
{
	struct sha256 hash = {"closed"};

	if (fd < 0 && errno != EACCES)
		return error_errno("cannot open %s", path);
	if (fd >= 0)
		TRY(sha256_fd(fd, path, &hash));
	hasher_add_field(&survey->hasher, hash.hex);
	return NULL;
}

static void add_heading(struct survey *survey, const char *path, mode_t mode)
{
	autofree char *kind = xasprintf(
		"%o", (mode & S_IFMT) | (S_ISLNK(mode) ? 0 : extracted_permissions(mode)));

	hasher_add_field(&survey->hasher, path);
	hasher_add_field(&survey->hasher, kind);
}

static struct error *add_entry(void *context, struct walk_entry *entry)
{
	struct survey *survey = context;
	autoarena struct arena scratch = {0};
	mode_t mode = entry->status.st_mode;

	entry->skip = S_ISDIR(mode) && faccessat(entry->folder, entry->name, R_OK | X_OK, 0) < 0;
	if (survey->paths && S_ISDIR(mode) &&
	    (streq(entry->name, "__pycache__") ||
	     strv_has(survey->except, path_join(&scratch, survey->part, entry->path)))) {
		entry->skip = true;
		return NULL;
	}
	if (survey->of_stamps) {
		add_stamp(survey, &entry->status);
		return NULL;
	}
	// Unpacking leaves the other kinds out.
	if (!S_ISREG(mode) && !S_ISDIR(mode) && !S_ISLNK(mode))
		return NULL;

	const char *path = path_join(&scratch, survey->part, entry->path);

	add_heading(survey, path, mode);
	if (S_ISLNK(mode)) {
		const char *text = link_target(&scratch, entry->folder, entry->name);

		if (!text)
			return error_errno("cannot read %s", path);
		hasher_add_field(&survey->hasher, text);
	}
	if (!S_ISREG(mode))
		return NULL;

	autoclose int fd =
		openat(entry->folder, entry->name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);

	return add_content(survey, fd, path);
}

static struct error *add_part(struct survey *survey, const char *path, const char *link)
{
	struct stat status;

	if (link) {
		add_heading(survey, path, S_IFLNK);
		hasher_add_field(&survey->hasher, link);
		return NULL;
	}

	autoclose int found = open_in_root(survey->root, path, O_PATH);

	if (found < 0 || fstat(found, &status) < 0 ||
	    !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
		return NULL;
	add_heading(survey, path, status.st_mode);
	if (survey->of_stamps)
		add_stamp(survey, &status);

	autoclose int fd = open_in_root(survey->root, path, O_RDONLY | O_NONBLOCK);

	survey->part = path;
	if (S_ISDIR(status.st_mode) && fd >= 0)
		return error_wrap(folder_walk_fd(fd, add_entry, survey), "in %s", path);
	return survey->of_stamps ? NULL : add_content(survey, fd, path);
}

static void visit_part(void *context, const char *path, const char *link)
{
	struct survey *survey = context;

	if (!survey->error)
		survey->error = add_part(survey, path, link);
}

static struct error *take_survey(const char *folder, struct survey *survey, struct sha256 *hash)
{
	autoclose int root = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);

	survey->root = root;
	clock_gettime(CLOCK_REALTIME, &survey->start);
	hasher_start(&survey->hasher, HASH_SHA256);
	if (root < 0 || (!survey->paths && !sandbox_system_paths(folder, visit_part, survey)))
		survey->error = error_errno("cannot open %s", folder);
	// A build does not see a root's dpkg files, but an mpk's sysdepends come from them.
	const char *dpkg[] = {"/var/lib/dpkg/status", "/var/lib/dpkg/info"};
	const strv *paths = survey->paths ? survey->paths : &(strv){dpkg, ARRAY_SIZE(dpkg)};

	vec_each (path, paths)
		visit_part(survey, *path, NULL);
	hasher_finish(&survey->hasher, hash->hex);
	hasher_free(&survey->hasher);
	return survey->error;
}

static struct error *remembered_digest(const char *folder, struct survey *whole, const char *note,
                                       struct sha256 *digest)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf entries = {0};
	struct survey survey = {.of_stamps = true, .paths = whole->paths, .except = whole->except};
	records known = state_file_read(&scratch, note);
	const char *then = records_value(&known, "stamps");
	struct sha256 stamps;

	TRY(take_survey(folder, &survey, &stamps));
	if (then && streq(then, stamps.hex) &&
	    sha256_parse(records_value(&known, "digest"), digest))
		return NULL;
	log_progress("reading %s", whole->paths ? whole->paths->v[0] : folder);
	TRY(take_survey(folder, whole, digest));
	if (survey.unsettled)
		return NULL;
	record_add(&entries, "stamps", stamps.hex, NULL);
	record_add(&entries, "digest", digest->hex, NULL);
	// Without the note, the next run only takes longer.
	error_free(state_file_write(note, &entries));
	return NULL;
}

struct error *digest_of_root(const char *folder, const char *note, struct sha256 *digest)
{
	return remembered_digest(folder, &(struct survey){0}, note, digest);
}

struct error *digest_of_path(const char *path, const strv *except, const char *note,
                             struct sha256 *digest)
{
	return remembered_digest(
		"/", &(struct survey){.paths = &(strv){&path, 1}, .except = except}, note, digest);
}
