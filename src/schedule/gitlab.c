// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/gitlab.h"

#include "cache/cache.h"
#include "util/log.h"
#include "util/path.h"
#include "util/str.h"
#include "util/text.h"

#include <unistd.h>
#include <yaml.h>

#define TEMPLATE ".exbuild"
#define PROGRAM "${EXBUILD:-exbuild}"

// GitLab refuses a job with more.
enum {
	MOST_NEEDS = 50
};

struct pipeline {
	struct arena *arena;
	yaml_document_t document;
	int root;
	const char *project; // the checkout, in which each job starts
	const char *cache, *output;
	const char *command; // without its target
	struct map jobs;
	bool not_utf8;
};

static int made(int node)
{
	if (!node)
		out_of_memory();
	return node;
}

static int add_text(struct pipeline *pipeline, const char *text, yaml_scalar_style_t style)
{
	if (!utf8_valid(text, strlen(text))) {
		pipeline->not_utf8 = true;
		text = "";
	}
	return made(yaml_document_add_scalar(&pipeline->document, NULL, (const yaml_char_t *)text,
	                                     -1, style));
}

// Values are quoted, so that none is read as a number or a boolean.
static int add_value(struct pipeline *pipeline, const char *text)
{
	return add_text(pipeline, text, YAML_DOUBLE_QUOTED_SCALAR_STYLE);
}

static void set(struct pipeline *pipeline, int mapping, const char *key, int value)
{
	int name = add_text(pipeline, key, YAML_ANY_SCALAR_STYLE);

	made(yaml_document_append_mapping_pair(&pipeline->document, mapping, name, value));
}

static void set_list(struct pipeline *pipeline, int mapping, const char *key, const strv *texts)
{
	int list = made(
		yaml_document_add_sequence(&pipeline->document, NULL, YAML_ANY_SEQUENCE_STYLE));

	vec_each (text, texts)
		made(yaml_document_append_sequence_item(&pipeline->document, list,
		                                        add_value(pipeline, *text)));
	set(pipeline, mapping, key, list);
}

static int set_mapping(struct pipeline *pipeline, int parent, const char *key)
{
	int mapping =
		made(yaml_document_add_mapping(&pipeline->document, NULL, YAML_ANY_MAPPING_STYLE));

	if (parent)
		set(pipeline, parent, key, mapping);
	return mapping;
}

static void set_artifacts(struct pipeline *pipeline, int job, const strv *paths)
{
	int artifacts = set_mapping(pipeline, job, "artifacts");

	set(pipeline, artifacts, "when", add_value(pipeline, "always"));
	set_list(pipeline, artifacts, "paths", paths);
}

// Runners check the project out at different paths.
static const char *portable(const struct pipeline *pipeline, const char *path)
{
	const char *inside = path_inside(path, pipeline->project);

	return !inside ? path : *inside ? inside : ".";
}

// Only what is in the checkout can be an artifact.
static const char *artifact_folder(const struct pipeline *pipeline, const char *path,
                                   const char *option, const char *otherwise)
{
	if (path_inside(path, pipeline->project))
		return portable(pipeline, path);
	log_note("%s is outside the project, so the jobs use %s %s", path, option, otherwise);
	return otherwise;
}

static void add_option(const struct pipeline *pipeline, strv *words, const char *name,
                       const char *value)
{
	const char *word = arena_printf(pipeline->arena, "%s=%s", name, value);

	vec_push(pipeline->arena, words, shell_quote(pipeline->arena, word));
}

static const char *make_command(const struct pipeline *pipeline, const struct workspace *workspace)
{
	struct arena *arena = pipeline->arena;
	strv words = {0};

	vec_push(arena, &words, PROGRAM);
	vec_each (tree, &workspace->trees)
		add_option(pipeline, &words, "--repo", portable(pipeline, (*tree)->root));
	add_option(pipeline, &words, "--cache-dir", pipeline->cache);
	add_option(pipeline, &words, "--output", pipeline->output);
	vec_each (option, &workspace->settings->repeatable) {
		size_t length = strcspn(*option, "=");
		const char *name = arena_strndup(arena, *option, length);

		if (streq(name, "--repo") || streq(name, "--cache-dir") || streq(name, "--output"))
			continue;
		if (!(*option)[length])
			vec_push(arena, &words, name);
		else if (streq(name, "--expose"))
			add_option(pipeline, &words, name, *option + length + 1);
		else
			add_option(pipeline, &words, name,
			           portable(pipeline, *option + length + 1));
	}
	return strv_join(arena, &words, " ");
}

// A job hands on the results that it was given with its own, so its direct needs are enough.
static void add_template(struct pipeline *pipeline)
{
	static const char *const parts[] = {CACHE_RESULTS, CACHE_SOURCES, CACHE_LATEST};
	int template = set_mapping(pipeline, pipeline->root, TEMPLATE);
	strv paths = {0};

	vec_push(pipeline->arena, &paths, pipeline->output);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		vec_push(pipeline->arena, &paths,
		         path_join(pipeline->arena, pipeline->cache, parts[i]));
	set(pipeline, template, "stage", add_value(pipeline, "build"));
	set_artifacts(pipeline, template, &paths);
}

static void add_job(struct pipeline *pipeline, const char *name, const strv *needs,
                    const char *command)
{
	int job = set_mapping(pipeline, pipeline->root, name);

	set(pipeline, job, "extends", add_value(pipeline, TEMPLATE));
	set_list(pipeline, job, "needs", needs);
	set_list(pipeline, job, "script", &(strv){.v = &command, .n = 1});
}

// Too many needs are gathered by jobs that only hand their artifacts on.
static strv gather(struct pipeline *pipeline, const char *id, strv needs)
{
	for (size_t count = 0; needs.n > MOST_NEEDS;) {
		const char *name = arena_printf(pipeline->arena, "%s inputs-%zu", id, ++count);

		add_job(pipeline, name, &(strv){.v = needs.v, .n = MOST_NEEDS}, "true");
		needs.v += MOST_NEEDS;
		needs.n -= MOST_NEEDS;
		needs.capacity -= MOST_NEEDS;
		vec_push(pipeline->arena, &needs, name);
	}
	return needs;
}

static void add_package(struct pipeline *pipeline, const struct step *step, bool force)
{
	const char *id = step->recipe->file->id;
	strv needs = {0};

	vec_each (earlier, &step->after)
		if (map_has(&pipeline->jobs, (*earlier)->recipe->file->id))
			vec_push(pipeline->arena, &needs, (*earlier)->recipe->file->id);
	needs = gather(pipeline, id, needs);
	add_job(pipeline, id, &needs,
	        arena_printf(pipeline->arena, "%s%s %s", pipeline->command,
	                     force && step->target ? " --force" : "",
	                     shell_quote(pipeline->arena, id)));
	map_put(pipeline->arena, &pipeline->jobs, id, NULL);
}

// With no `needs:` it gets every artifact. It is also the job without which GitLab would refuse a
// pipeline that has nothing to build.
static void add_index(struct pipeline *pipeline, const strv *formats)
{
	int job = set_mapping(pipeline, pipeline->root, "exbuild-index");
	const char *script = "echo Nothing to index";

	vec_each (format, formats)
		if (map_size(&pipeline->jobs) && !streq(*format, "image") &&
		    !streq(*format, "sdist"))
			script = arena_printf(pipeline->arena, PROGRAM " --index=%s",
			                      shell_quote(pipeline->arena, pipeline->output));
	set(pipeline, job, "stage", add_value(pipeline, "deploy"));
	set(pipeline, job, "when", add_value(pipeline, "always"));
	set_list(pipeline, job, "script", &(strv){.v = &script, .n = 1});
	set_artifacts(pipeline, job, &(strv){.v = &pipeline->output, .n = 1});
}

// Takes the document, whatever happens.
static struct error *emit(struct pipeline *pipeline)
{
	yaml_emitter_t emitter;

	if (pipeline->not_utf8) {
		yaml_document_delete(&pipeline->document);
		return error_new("a path or an option is not UTF-8, which a pipeline must be");
	}
	made(yaml_emitter_initialize(&emitter));
	yaml_emitter_set_output_file(&emitter, stdout);
	yaml_emitter_set_width(&emitter, -1);

	bool written = yaml_emitter_dump(&emitter, &pipeline->document) &&
	               yaml_emitter_close(&emitter) && fflush(stdout) == 0;
	struct error *error = written ? NULL : error_errno("cannot write the pipeline");

	yaml_emitter_delete(&emitter);
	return error;
}

struct error *gitlab_print(const struct workspace *workspace, const steps *to_build)
{
	const struct settings *settings = workspace->settings;
	const char *checkout = getenv("CI_PROJECT_DIR");
	autofree char *project = realpath(checkout && *checkout ? checkout : ".", NULL);
	autoarena struct arena scratch = {0};
	struct pipeline pipeline = {.arena = &scratch, .project = project};

	if (settings->as)
		return error_usage("a pipeline builds recipes, so --pipeline cannot take --as");
	if (!project)
		return error_errno("cannot find the project's folder");
	pipeline.cache =
		artifact_folder(&pipeline, settings->cache_dir, "--cache-dir", ".exbuild-cache");
	pipeline.output = artifact_folder(&pipeline, settings->output, "--output", "dist");
	pipeline.command = make_command(&pipeline, workspace);
	made(yaml_document_initialize(&pipeline.document, NULL, NULL, NULL, 1, 1));
	pipeline.root = set_mapping(&pipeline, 0, NULL);
	add_template(&pipeline);
	vec_each (step, to_build)
		add_package(&pipeline, *step, settings->force);
	add_index(&pipeline, &settings->formats);
	return emit(&pipeline);
}
