// SPDX-License-Identifier: GPL-2.0-or-later
#include "shell/builtin/bash.h"

#include "util/buf.h"
#include "util/limit.h"
#include "util/str.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

// bash's headers work only in this order.
// clang-format off
#include <bash/config.h>
#include <shell.h>
#include <builtins.h>
// clang-format on

// Versions of bash, as 502 for 5.2. All that this file uses is alike from the oldest to the newest,
// except struct user_info, so a module that was built for one of them works in the others.
enum {
	OLDEST_ALIKE = 501,
	NEWEST_ALIKE = 503,
};

// struct user_info starts with so many uids, then as many gids.
#define IDS_OF_A_KIND(version) ((version) < 503 ? 2 : 3)
_Static_assert(offsetof(struct user_info, gid) == IDS_OF_A_KIND(BUILT_FOR_BASH) * sizeof(uid_t) &&
                       offsetof(struct user_info, user_name) == 2 * offsetof(struct user_info, gid),
               "this bash has another struct user_info");

static long running_version(void)
{
	char *rest;
	long major = strtol(dist_version, &rest, 10);

	return major * 100 + (*rest ? strtol(rest + 1, NULL, 10) : 0);
}

const char *bash_find(const char *name)
{
	return get_string_value(name);
}

const char *bash_get(const char *name)
{
	const char *value = bash_find(name);

	return value ? value : "";
}

void bash_set(const char *name, const char *value)
{
	bind_variable(name, (char *)value, 0);
}

void bash_export(const char *name, const char *value)
{
	SHELL_VAR *variable = bind_variable(name, (char *)value, 0);

	if (variable)
		VSETATTR(variable, att_exported);
	array_needs_making = 1;
	stupidly_hack_special_variables((char *)name);
}

void bash_set_array(const char *name, const strv *items)
{
	SHELL_VAR *variable = find_or_make_array_variable((char *)name, 1);

	if (!variable || !array_p(variable))
		return;
	VUNSETATTR(variable, att_invisible);
	array_flush(array_cell(variable));
	for (size_t i = 0; i < items->n; i++)
		array_insert(array_cell(variable), (arrayind_t)i, (char *)items->v[i]);
}

void bash_set_table(const char *name, const strv *pairs)
{
	SHELL_VAR *variable = find_or_make_array_variable((char *)name, 3);

	if (!variable || !assoc_p(variable))
		return;
	VUNSETATTR(variable, att_invisible);
	for (size_t i = 0; i + 1 < pairs->n; i += 2)
		assoc_insert(assoc_cell(variable), xstrdup(pairs->v[i]), (char *)pairs->v[i + 1]);
}

static bool belongs_to_bash(const SHELL_VAR *variable)
{
	static const char *const names[] = {
		"_",          "EUID", "HOSTNAME", "IFS",       "OLDPWD", "OPTIND",
		"PIPESTATUS", "PPID", "PWD",      "SHELLOPTS", "SHLVL",  "UID",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (streq(variable->name, names[i]))
			return true;
	return variable->dynamic_value || starts_with(variable->name, "BASH");
}

static strv names_of(struct arena *arena, SHELL_VAR **variables)
{
	strv names = {0};

	for (SHELL_VAR **variable = variables; variable && *variable; variable++)
		if (!invisible_p(*variable) && !belongs_to_bash(*variable))
			vec_push(arena, &names, arena_strdup(arena, (*variable)->name));
	free(variables);
	return names;
}

strv bash_variable_names(struct arena *arena)
{
	return names_of(arena, all_shell_variables());
}

strv bash_function_names(struct arena *arena)
{
	return names_of(arena, all_shell_functions());
}

const char *bash_declaration(struct arena *arena, const char *name)
{
	SHELL_VAR *variable = find_variable_noref(name);

	if (!variable || invisible_p(variable) || belongs_to_bash(variable) || !variable->value)
		return NULL;

	bool listed = array_p(variable) || assoc_p(variable);
	autofree char *list = array_p(variable)   ? array_to_assign(array_cell(variable), 0)
	                      : assoc_p(variable) ? assoc_to_assign(assoc_cell(variable), 0)
	                                          : NULL;
	autofree char *quoted = listed ? NULL : sh_double_quote(variable->value);

	return arena_printf(arena, "declare -g%s%s%s%s %s=%s",
	                    array_p(variable)   ? "a"
	                    : assoc_p(variable) ? "A"
	                                        : "",
	                    integer_p(variable) ? "i" : "", nameref_p(variable) ? "n" : "",
	                    exported_p(variable) ? "x" : "", name,
	                    quoted ? quoted
	                    : list ? list
	                           : "()");
}

static COMMAND *body_of(const char *name)
{
	SHELL_VAR *function = find_function(name);

	return function ? function_cell(function) : NULL;
}

const void *bash_function_identity(const char *name)
{
	return body_of(name);
}

const char *bash_function_text(struct arena *arena, const char *name)
{
	COMMAND *body = body_of(name);

	return body ? arena_strdup(arena, named_function_string(NULL, body, FUNC_MULTILINE)) : NULL;
}

const char *bash_function_file(const char *name)
{
	FUNCTION_DEF *definition = find_function_def(name);

	return definition ? definition->source_file : NULL;
}

void bash_prepend(const char *function, const char *command, const char *argument)
{
	COMMAND *body = body_of(function);

	if (!body || (body->type != cm_group && body->type != cm_subshell))
		return;

	COMMAND **inner = body->type == cm_group ? &body->value.Group->command
	                                         : &body->value.Subshell->command;
	FUNCTION_DEF *definition = find_function_def(function);
	WORD_DESC words[] = {{.word = (char *)command}, {.word = (char *)argument}};
	WORD_LIST last = {.word = &words[1]}, list = {.next = &last, .word = &words[0]};
	SIMPLE_COM simple = {.words = &list, .line = definition ? definition->line : 0};
	COMMAND first = {.type = cm_simple, .value.Simple = &simple};

	// The functions that make a command differ between versions of bash; this one does not.
	*inner = command_connect(copy_command(&first), *inner, ';');
}

static void overwrite_number(const char *name, unsigned number)
{
	SHELL_VAR *variable = find_variable(name);

	if (!variable || array_p(variable) || assoc_p(variable))
		return;
	free(variable->value);
	variable->value = xasprintf("%u", number);
}

void bash_notice_identity(void)
{
	size_t count = IDS_OF_A_KIND(running_version());
	id_t ids[2 * IDS_OF_A_KIND(NEWEST_ALIKE)];

	for (size_t i = 0; i < count; i++) {
		ids[i] = getuid();
		ids[count + i] = getgid();
	}
	memcpy(&current_user, ids, 2 * count * sizeof(*ids));
	overwrite_number("UID", getuid());
	overwrite_number("EUID", getuid());
}

// The caller's limits come in a variable, which also reaches the helpers on PATH.
static struct error *adopt_limits(struct arena *arena)
{
	static bool adopted;
	strv assignments = strv_words(arena, adopted ? NULL : bash_get("EXBUILD_LIMITS"));

	adopted = true;
	vec_each (assignment, &assignments)
		TRY(limit_set(*assignment));
	return NULL;
}

static struct error *dispatch(struct arena *arena, const WORD_LIST *words)
{
	const char *name = words ? words->word->word : "";
	strv arguments = {0};

	TRY(adopt_limits(arena));
	while (words && (words = words->next))
		vec_push(arena, &arguments, arena_strdup(arena, words->word->word));
	for (const struct subcommand *subcommand = subcommands; subcommand->name; subcommand++)
		if (streq(subcommand->name, name) && arguments.n >= subcommand->least_arguments)
			return subcommand->run(arena, &arguments);
	return error_new("'%s' is no subcommand, or lacks arguments", name);
}

static int run(WORD_LIST *words)
{
	autoarena struct arena arena = {0};
	autoerror struct error *error = dispatch(&arena, words);

	if (fflush(stdout) != 0 && !error)
		error = error_errno("cannot write");
	if (!error)
		return EXECUTION_SUCCESS;
	bash_set("__ex_error", error_text(&arena, error));
	return error->code == ENOTSUP ? 2 : EXECUTION_FAILURE;
}

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#define QUOTE_(name) #name
#define QUOTE(name) QUOTE_(name)

static char name[] = QUOTE(BUILTIN_NAME), summary[] = "A part of exbuild, not meant for recipes.";
static char *const help[] = {summary, NULL};

static bool is_alike(long version)
{
	return version >= OLDEST_ALIKE && version <= NEWEST_ALIKE;
}

// `enable -f` calls this first, and gives up on a 0.
__attribute__((visibility("default"))) int JOIN(BUILTIN_NAME, _builtin_load)(const char *loaded);
int JOIN(BUILTIN_NAME, _builtin_load)(const char *loaded)
{
	(void)loaded;
	return running_version() == BUILT_FOR_BASH ||
	       (is_alike(running_version()) && is_alike(BUILT_FOR_BASH));
}

// What `enable -f MODULE BUILTIN_NAME` looks for.
__attribute__((visibility("default"))) struct builtin JOIN(BUILTIN_NAME, _struct) = {
	.name = name,
	.function = run,
	.flags = BUILTIN_ENABLED,
	.long_doc = help,
	.short_doc = name,
};
