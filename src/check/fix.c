// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/fix.h"

#include "util/file.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static int compare_edits(const void *left, const void *right)
{
	const struct spot *a = &((const struct edit *)left)->spot,
			  *b = &((const struct edit *)right)->spot;
	int order = strcmp(a->source->path, b->source->path);
	return order ? order : (a->offset > b->offset) - (a->offset < b->offset);
}

static void apply(const struct edit *edit, const struct edit *end, struct buf *mended)
{
	const struct source *source = edit->spot.source;
	size_t done = 0;
	for (; edit < end && edit->spot.offset != WHOLE_FILE; edit++) {
		buf_add(mended, source->text + done, edit->spot.offset - done);
		buf_puts(mended, edit->replacement);
		done = edit->spot.offset + edit->length;
	}
	buf_puts(mended, source->text + done);
}

// A stray CR that ends up before a newline would be lost at the next reading.
static bool reads_back(struct arena *arena, const struct buf *text)
{
	char *again;
	autoerror struct error *error = text_normalise(arena, buf_text(text), text->size, &again);
	return !error && streq(again, buf_text(text));
}

static bool is_unchanged(struct arena *arena, const struct source *source)
{
	struct source *now = source_new(arena, source->root, source->path);
	source_read(arena, now);
	return !now->unreadable && streq(now->text, source->text);
}

static struct error *replace(const char *path, const struct stat *status, const struct buf *text)
{
	autodiscard struct new_file file = NEW_FILE;
	TRY(new_file_open(&file, path, status->st_mode & 0777));
	if (fchown(file.fd, status->st_uid, status->st_gid) < 0 && errno != EPERM &&
	    errno != EINVAL)
		return error_errno("cannot keep the owner of %s", path);
	TRY(write_all(file.fd, buf_text(text), text->size, path));
	if (fsync(file.fd) < 0)
		return error_errno("cannot write %s", path);
	return new_file_commit(&file);
}

static struct error *fix_file(const struct edit *first, const struct edit *end, size_t *files)
{
	autoarena struct arena arena = {0};
	autobuf struct buf text = {0};
	const struct source *source = first->spot.source;
	const char *path = path_join(&arena, source->root, source->path);
	struct stat status;
	if (lstat(path, &status) < 0)
		return error_errno("cannot examine %s", path);
	apply(first, end, &text);
	if (source->recoded && end[-1].spot.offset != WHOLE_FILE)
		log_warning("%s is not mended: its encoding would change, and that rule is off",
		            path);
	else if (!reads_back(&arena, &text))
		log_warning("%s is not mended: it has stray carriage returns", path);
	else if (!is_unchanged(&arena, source))
		log_warning("%s is not mended: it changed while it was being checked", path);
	else if (S_ISREG(status.st_mode)) {
		TRY(replace(path, &status, &text));
		++*files;
	}
	return NULL;
}

struct error *check_fix(struct check *check, size_t *files)
{
	vec_sort(&check->edits, compare_edits);
	*files = 0;
	for (size_t first = 0, end = 0; first < check->edits.n; first = end) {
		while (end < check->edits.n &&
		       check->edits.v[end].spot.source == check->edits.v[first].spot.source)
			end++;
		TRY(fix_file(&check->edits.v[first], &check->edits.v[end], files));
	}
	return NULL;
}
