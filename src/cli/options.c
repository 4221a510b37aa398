// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/options.h"

#include "net/credentials.h"
#include "repo/channels.h"
#include "schedule/gitlab_job.h"
#include "syntax/formats.h"
#include "system/cpus.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"

#include <getopt.h>
#include <unistd.h>

enum {
	FIRST_CODE = 256,        // getopt's code of the table's first entry
	FIXED_EPOCH = 946684800, // 2000-01-01: zip cannot hold a time before 1980
	LARGEST_COUNT = 4096,
};

struct parser {
	struct arena *arena;
	struct command *command;
	const struct cli_option *mode;
	VEC(const struct cli_option *) given;
};

const char *option_synopsis(struct arena *arena, const struct cli_option *option)
{
	return arena_printf(arena, "%s--%s%s%s",
	                    option->letter ? arena_printf(arena, "-%c, ", option->letter) : "",
	                    option->name, option->argument ? " " : "",
	                    option->argument ? option->argument : "");
}

const char *option_description(struct arena *arena, const struct cli_option *option)
{
	if (!option->values)
		return option->help;
	return arena_printf(arena, "%s; choose from %s", option->help,
	                    str_replace(arena, option->values, " ", ", "));
}

static struct error *absolute(struct arena *arena, const char **path)
{
	// The kernel knows better than path_clean() what ".." means after a symlink.
	autofree char *real = realpath(*path, NULL);
	autofree char *here = real || **path == '/' ? NULL : getcwd(NULL, 0);

	if (!real && !here && **path != '/')
		return error_errno("cannot find the working directory");
	*path = real ? arena_strdup(arena, real)
	             : path_clean(arena, path_join(arena, here ? here : "", *path));
	return NULL;
}

static struct error *check_value(struct arena *arena, const struct cli_option *option,
                                 const char *value)
{
	strv known = strv_words(arena, option->values);

	if (!known.n || strv_has(&known, value))
		return NULL;
	return error_advise(error_usage("--%s does not know '%s'", option->name, value),
	                    "choose from %s", strv_join(arena, &known, ", "));
}

static struct error *store_number(const struct cli_option *option, const char *value,
                                  uint64_t *number)
{
	if (option->type == OPTION_SIZE && !(parse_size(value, number) && *number))
		return error_usage("--%s takes a size such as 500M or 20G, not '%s'", option->name,
		                   value);
	if (option->type == OPTION_DURATION && !(parse_duration(value, number) && *number))
		return error_usage("--%s takes a time such as 90s, 20m, 2h or 30d, not '%s'",
		                   option->name, value);
	if (option->type == OPTION_COUNT &&
	    !(parse_number(value, number) && *number && *number <= LARGEST_COUNT))
		return error_usage("--%s takes a number from 1 to %d, not '%s'", option->name,
		                   LARGEST_COUNT, value);
	return NULL;
}

static struct error *store_mode(struct parser *parser, const struct cli_option *option,
                                const char *value)
{
	bool informs = option->target == MODE_HELP || option->target == MODE_VERSION;

	if (parser->command->mode == MODE_HELP)
		return NULL;
	if (parser->mode && parser->mode != option && !informs)
		return error_usage("--%s and --%s cannot be used together", parser->mode->name,
		                   option->name);
	if (option->target == MODE_RUN && starts_with(value, "pkg_"))
		value += strlen("pkg_");
	if (option->target == MODE_INDEX)
		TRY(absolute(parser->arena, &value));
	parser->mode = option;
	parser->command->mode = (enum mode)option->target;
	parser->command->mode_argument = value;
	return check_value(parser->arena, option, value);
}

static struct error *store_list(struct arena *arena, const struct cli_option *option,
                                const char *value, strv *list)
{
	strv items = strv_split(arena, value, ',');

	vec_each (item, &items) {
		TRY(check_value(arena, option, *item));
		strv_add_once(arena, list, *item);
	}
	return NULL;
}

static struct error *store(struct parser *parser, const struct cli_option *option,
                           const char *value)
{
	struct arena *arena = parser->arena;
	void *field = (char *)parser->command + option->target;

	if (option->argument && !*value && !streq(option->name, "options"))
		return error_usage("--%s needs a %s, but got an empty one", option->name,
		                   option->argument);
	if (option->type == OPTION_PATH || option->type == OPTION_PATHS ||
	    (streq(option->name, "publish") && !strstr(value, "://")) ||
	    (streq(option->name, "channel") && channel_is_folder(value)))
		TRY(absolute(arena, &value));
	vec_push(arena, &parser->given, option);
	if (option->repeatable)
		vec_push(arena, &parser->command->settings.repeatable,
		         arena_printf(arena, "--%s%s%s", option->name, option->argument ? "=" : "",
		                      value));

	switch (option->type) {
	case OPTION_MODE:
		return store_mode(parser, option, value);
	case OPTION_FLAG:
		*(bool *)field = true;
		return NULL;
	case OPTION_TEXT:
	case OPTION_PATH:
		*(const char **)field = value;
		return check_value(arena, option, value);
	case OPTION_TEXTS:
	case OPTION_PATHS:
		vec_push(arena, (strv *)field, value);
		return NULL;
	case OPTION_LIST:
		return store_list(arena, option, value, field);
	case OPTION_LIMIT:
		return limit_set(value);
	default:
		return store_number(option, value, field);
	}
}

static struct error *unknown_option(struct arena *arena, const char *word)
{
	const char *name = arena_strndup(arena, word, strcspn(word, "="));
	strv names = {0};

	for (const struct cli_option *option = cli_options; option->name || option->help; option++)
		if (option->name && option->help)
			vec_push(arena, &names, arena_printf(arena, "--%s", option->name));
	if (strv_has(&names, name))
		return error_usage("%s takes no value", name);

	const char *guess = did_you_mean(arena, name, &names);

	return error_advise(error_usage("unknown option %s", name), "%s",
	                    guess ? guess : "see exbuild --help");
}

static const struct cli_option *option_of_code(int code)
{
	for (const struct cli_option *option = cli_options; option->name || option->help; option++)
		if (option->name &&
		    (option->letter == code || option - cli_options == code - FIRST_CODE))
			return option;
	return NULL;
}

static struct error *read_arguments(struct parser *parser, int argc, char **argv)
{
	struct arena *arena = parser->arena;
	VEC(struct option) longs = {0};
	// "-" keeps the order of the arguments, whatever POSIXLY_CORRECT says.
	const char *letters = "-:";

	for (const struct cli_option *option = cli_options; option->name || option->help;
	     option++) {
		if (option->name)
			vec_push(arena, &longs,
			         (struct option){option->name, option->argument != NULL, NULL,
			                         FIRST_CODE + (int)(option - cli_options)});
		if (option->letter)
			letters = arena_printf(arena, "%s%c%s", letters, option->letter,
			                       option->argument ? ":" : "");
	}
	vec_push(arena, &longs, (struct option){0});

	for (int code, at = optind; (code = getopt_long(argc, argv, letters, longs.v, NULL)) != -1;
	     at = optind) {
		const struct cli_option *option = option_of_code(code == ':' ? optopt : code);
		const char *spelt = skip_prefix(argv[at], "--");

		if (code == 1)
			vec_push(arena, &parser->command->selection.targets, optarg);
		// An abbreviation that works today would break when an option is added.
		else if (!option || (spelt && strcspn(spelt, "=") != strlen(option->name)))
			return unknown_option(arena, argv[at]);
		else if (code == ':')
			return error_usage("--%s needs a %s", option->name, option->argument);
		else
			TRY(store(parser, option, optarg ? optarg : ""));
	}
	for (int i = optind; i < argc; i++)
		vec_push(arena, &parser->command->selection.targets, argv[i]);
	return NULL;
}

static struct error *check_modes(const struct parser *parser)
{
	vec_each (given, &parser->given) {
		if (!(*given)->modes || (*given)->modes & 1U << parser->command->mode)
			continue;
		for (const struct cli_option *mode = cli_options; mode->name || mode->help; mode++)
			if (mode->type == OPTION_MODE && (*given)->modes & 1U << mode->target)
				return error_usage(
					"--%s works only with %s--%s", (*given)->name,
					(*given)->modes & 1U << MODE_BUILD ? "a build or " : "",
					mode->name);
	}
	return NULL;
}

// The URL is not repeated in a message, since it may hold a password.
static struct error *check_address(const char *option, const char *host)
{
	if (!*host || *host == '/' || host[strcspn(host, "@/")] == '@' ||
	    strpbrk(host, "?#" WHITE_SPACE))
		return error_advise(
			error_usage("the URL of %s must be a host and a path, and no more", option),
			"put a token into " REMOTE_TOKEN_VARIABLE);
	return NULL;
}

static struct error *check_remote_cache(const struct command *command)
{
	const char *url = command->job.remote_cache, *host;

	if (!url)
		return command->job.remote_cache_write
		               ? error_usage("--remote-cache-write needs --remote-cache URL")
		               : NULL;
	if (!(host = skip_prefix(url, "http://")) && !(host = skip_prefix(url, "https://")))
		return error_usage("the URL of --remote-cache must start with http:// or https://");
	return check_address("--remote-cache", host);
}

static struct error *check_publish(struct arena *arena, struct command *command)
{
	struct store *store = &command->job.store;
	const char *url = store->publish, *host;

	if (!url)
		return NULL;
	if (command->prune)
		return error_advise(error_usage("--prune does not work with --publish"),
		                    "withdraw a version with --yank");
	if (starts_with(url, "file:") && path_of_file_url(arena, url)) {
		store->publish = path_of_file_url(arena, url);
		TRY(absolute(arena, &store->publish));
	}
	if (*store->publish == '/')
		return streq(store->publish, store->folder)
		               ? error_advise(
					 error_usage("--publish and --output name the same folder"),
					 "give another --output, which gets the logs and reports")
		               : NULL;
	if (!(host = skip_prefix(url, "http://")) && !(host = skip_prefix(url, "https://")) &&
	    !(host = skip_prefix(url, "s3://")))
		return error_usage("--publish takes a folder, or a URL that starts with http://, "
		                   "https:// or s3://");
	return check_address("--publish", host);
}

static struct error *default_cache(struct arena *arena, const char **folder)
{
	const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");

	if (cache && *cache == '/')
		*folder = path_join(arena, cache, "exbuild");
	else if (home && *home)
		*folder = path_join(arena, home, ".cache/exbuild");
	else
		return error_advise(error_usage("neither XDG_CACHE_HOME nor HOME is set"),
		                    "name a cache with --cache-dir");
	return absolute(arena, folder);
}

static struct error *fill_defaults(struct arena *arena, struct command *command)
{
	const char *epoch = getenv("SOURCE_DATE_EPOCH");

	if (!command->job.store.folder) {
		command->job.store.folder = "dist";
		TRY(absolute(arena, &command->job.store.folder));
	}
	if (!command->settings.cache_dir)
		TRY(default_cache(arena, &command->settings.cache_dir));
	if (!command->settings.distdir)
		command->settings.distdir =
			path_join(arena, command->settings.cache_dir, "distfiles");
	command->job.store.release |= command->job.store.publish != NULL;
	command->formats_given = command->job.store.formats.n > 0;
	if (!command->formats_given)
		command->job.store.formats = strv_words(arena, FAMILY_NAMES);
	command->settings.system.cache_dir = command->settings.cache_dir;
	command->settings.quiet = command->job.slurm_job;
	command->job.on_slurm = command->farm_kind && streq(command->farm_kind, "slurm");
	command->job.resume = command->mode == MODE_RESUME;
	command->goal.fetch_only = command->mode == MODE_FETCH;
	command->goal.strict = command->job.store.strict;
	command->goal.formats = command->job.store.formats;
	command->job.for_one = command->job.slurm_job;
	// The pipeline's last job packs everything.
	if (command->gitlab_job && streq(command->gitlab_job, GITLAB_JOB_PACKAGE)) {
		command->job.for_one = true;
		command->job.store.formats = (strv){0};
	}
	command->goal.lock = command->mode == MODE_LOCK                             ? LOCK_RENEW
	                     : command->job.store.release                           ? LOCK_AS_IT_IS
	                     : command->mode == MODE_PLAN || command->job.slurm_job ? LOCK_IN_MEMORY
	                                                                            : LOCK_ADD;
	command->goal.quiet = command->settings.quiet;
	if (!command->settings.jobs)
		command->settings.jobs = cpus_available();
	command->settings.source_date_epoch = FIXED_EPOCH;
	if (epoch && *epoch && !parse_number(epoch, &command->settings.source_date_epoch))
		return error_usage("SOURCE_DATE_EPOCH is '%s', not a number of seconds", epoch);
	return NULL;
}

// Unlike a command line, the environment is private, so a mirror with a password belongs there.
static void add_mirrors(struct arena *arena, strv *mirrors)
{
	const char *text = getenv(MIRRORS_VARIABLE);
	strv lines = strv_split(arena, text ? text : "", '\n');

	vec_each (line, &lines)
		if (*str_trim(arena, *line))
			vec_push(arena, mirrors, str_trim(arena, *line));
	vec_each (mirror, mirrors)
		credentials_learn(SECRET_OF_CALLER, "a mirror", *mirror);
}

struct error *options_parse(struct arena *arena, int argc, char **argv, struct command *command)
{
	struct parser parser = {.arena = arena, .command = command};

	*command = (struct command){0};
	credentials_learn_environment();
	TRY(read_arguments(&parser, argc, argv));
	add_mirrors(arena, &command->settings.mirrors);
	if (command->mode == MODE_HELP || command->mode == MODE_VERSION ||
	    command->mode == MODE_GENERATE)
		return NULL;
	TRY(check_modes(&parser));
	TRY(check_remote_cache(command));
	if (command->prune && (command->as || command->pipeline))
		return error_usage("--prune does not work with --%s",
		                   command->as ? "as" : "pipeline");
	if (command->settings.system.root.name && command->settings.system.unconfined)
		return error_usage(
			"--root does not work with --no-sandbox: only the sandbox can show a root");
	command->prune_only = command->prune && !command->selection.all &&
	                      !command->selection.since && !command->selection.targets.n;
	command->selection.all |= command->prune_only;
	TRY(fill_defaults(arena, command));
	return check_publish(arena, command);
}
