// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes the recipe that --save-patch edits, and the answer of the script behind --new.
#include "fuzz.h"

#include "author/patch.h"
#include "author/survey.h"
#include "syntax/script.h"
#include "util/str.h"
#include "util/text.h"

#define PATCH "/the-new.patch"

// The edit only inserts, and makes the patch the last of the list.
static void try_edit(struct arena *arena, const char *bytes, size_t size)
{
	const char *edited = patch_add_to_text(arena, bytes, size, "\"${FILES}\"" PATCH),
		   *last = "";
	struct script script = {0};
	size_t same = 0;
	char *text;

	if (!edited)
		return;
	while (same < size && bytes[same] == edited[same])
		same++;
	ENSURE(strlen(bytes) == size && ends_with(edited, bytes + same));
	ENSURE(!text_normalise(arena, edited, strlen(edited), &text) &&
	       !script_scan(arena, text, &script));
	vec_each (assignment, &script.assignments)
		if (streq(assignment->name, "DEFAULT_SRC_PREPARE_PATCHES") && assignment->values.n)
			last = assignment->values.v[assignment->values.n - 1].value;
	ENSURE(streq(last, "${FILES}" PATCH));
}

// Its texts end in form feeds here.
static void try_survey(struct arena *arena, const char *text)
{
	const struct tree tree = {.root = "/tree", .name = "tree"};
	strv answer = strv_split(arena, text, '\f');
	struct survey survey;
	autoerror struct error *error = survey_read(arena, &answer, &survey);
	const struct recipe_file *file = error ? NULL : recipe_file_of_id(arena, &tree, survey.id);

	ENSURE(error || utf8_valid(survey.recipe, strlen(survey.recipe)));
	ENSURE(!file || (strv_split(arena, file->path, '/').n == 4 && !strstr(file->path, "/.")));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size);

	if (starts_with(text, "id "))
		try_survey(&arena, text);
	else
		try_edit(&arena, text, size);
	return 0;
}
