// SPDX-License-Identifier: GPL-2.0-or-later
#include "author/survey.h"

#include "author/errand.h"
#include "syntax/spdx.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <pwd.h>
#include <string.h>
#include <unistd.h>

// Lines of "WORD NAME": what a recipe writes for something that sources name. The first one wins.
static struct error *write_known(struct arena *arena, const struct workspace *workspace,
                                 const char *path)
{
	autobuf struct buf text = {0};
	strv packages = {0}, named = fact_table_packages(arena, &workspace->facts),
	     licences = spdx_identifiers(arena);

	vec_each (tree, &workspace->trees)
		TRY(tree_packages(arena, *tree, &packages));
	strv_extend(arena, &packages, &named);
	vec_each (package, &packages) {
		struct package_facts facts = package_facts(&workspace->facts, *package);
		strv words = probes_choose(arena, &facts.probes, NULL, USE_RUN);

		strv_extend(arena, &words, &facts.declared_as);
		vec_each (word, &words)
			buf_printf(&text, "%s %s\n", *word, *package);
	}
	vec_each (licence, &licences)
		buf_printf(&text, "spdx:%s %s\n", *licence, spdx_recipe_name(*licence));
	return file_write_lightly(path, buf_text(&text), text.size);
}

// For the copyright line.
static const char *author(struct arena *arena)
{
	const char *name = errand_git_setting(arena, "--no-type", "user.name");
	const struct passwd *account = getpwuid(getuid());

	if (name && *name)
		return name;
	if (!account)
		return "";
	size_t length = account->pw_gecos ? strcspn(account->pw_gecos, ",") : 0;

	return length ? arena_strndup(arena, account->pw_gecos, length)
	              : arena_strdup(arena, account->pw_name);
}

static struct error *run_script(struct arena *arena, const struct workspace *workspace,
                                const struct survey_request *request, strv *answer)
{
	struct shell shell;

	TRY(shell_open(arena, workspace, &shell));

	const char *arguments[] = {
		shell_mount(&shell, SANDBOX_WRITE, request->scratch, "/exbuild/work"),
		shell_mount(&shell, SANDBOX_READ, request->path, "/exbuild/archive"),
		request->name,
		request->of_folder ? "yes" : "",
		request->url ? request->url : "",
		request->as ? request->as : "",
		author(arena),
		workspace->profile.platform,
	};

	return error_wrap(errand_run(&shell, "new/main.bash",
	                             &(strv){arguments, ARRAY_SIZE(arguments), 0}, answer),
	                  "cannot read %s", request->name);
}

struct error *survey_read(struct arena *arena, const strv *answer, struct survey *survey)
{
	*survey = (struct survey){0};
	vec_each (item, answer) {
		const char *text;

		if ((text = skip_prefix(*item, "id ")))
			survey->id = text;
		else if ((text = skip_prefix(*item, "archive ")))
			survey->archive = text;
		else if ((text = skip_prefix(*item, "recipe ")))
			survey->recipe = utf8_mend(arena, text);
		else if ((text = skip_prefix(*item, "note ")))
			vec_push(arena, &survey->notes, text);
	}
	if (!survey->id || !survey->archive || !survey->recipe)
		return error_new("it gave no recipe");
	return NULL;
}

struct error *survey_sources(struct arena *arena, const struct workspace *workspace,
                             const struct survey_request *request, struct survey *survey)
{
	strv answer;

	TRY(folder_make(request->scratch));
	TRY(write_known(arena, workspace, path_join(arena, request->scratch, "known")));
	TRY(run_script(arena, workspace, request, &answer));
	return error_wrap(survey_read(arena, &answer, survey), "cannot read %s", request->name);
}
