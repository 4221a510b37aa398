// SPDX-License-Identifier: GPL-2.0-or-later
// --generate: the man page, the manual's page of options, and the shell completions.
#include "cli/modes.h"

#include "cli/options.h"
#include "util/buf.h"
#include "util/limit.h"
#include "util/str.h"

#include <stdio.h>

static const char *escape(struct arena *arena, const char *text, const char *special)
{
	autobuf struct buf escaped = {0};

	for (; *text; text++)
		buf_printf(&escaped, "%s%c", strchr(special, *text) ? "\\" : "", *text);
	return buf_copy(arena, &escaped);
}

static void print_man_entry(struct arena *arena, const struct cli_option *option)
{
	if (option->type == OPTION_HEADING) {
		printf("## %s\n\n", option->help);
		return;
	}
	if (option->letter)
		printf("*-%c*, ", option->letter);
	printf("*--%s*", option->name);
	if (option->argument)
		printf(" _%s_", option->argument);
	printf("\n\t%s.\n\n", escape(arena, option_description(arena, option), "*_\\"));
}

// In scdoc's syntax. The pages around it are in docs/.
static void print_man(struct arena *arena)
{
	puts("# OPTIONS\n");
	for (const struct cli_option *option = cli_options; option->name || option->help; option++)
		if (option->help)
			print_man_entry(arena, option);
	puts("# LIMITS\n");
	for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
		printf("*%s*\n\tBounds %s.\n\n", limit_assignment(arena, limit),
		       limit_meaning(limit));
}

// All of docs/reference/commands.md.
static void print_markdown(struct arena *arena)
{
	puts("# The command line\n\n"
	     "    exbuild [OPTION]... TARGET...\n\n"
	     "A [target](trees.md#targets) says what to build. The [glossary](glossary.md) "
	     "explains the\n"
	     "other words. [`exbuild.yaml`](settings.md) and the [environment](environment.md) "
	     "hold more\n"
	     "settings. `exbuild --generate markdown` prints this page.");
	for (const struct cli_option *option = cli_options; option->name || option->help;
	     option++) {
		if (option->type == OPTION_HEADING) {
			printf("\n## %s\n\n", option->help);
		} else if (option->help) {
			printf("- `%s`: %s.\n", option_synopsis(arena, option),
			       escape(arena, option_description(arena, option), "*<[\\"));
		}
	}
	puts("\n## Exit status\n\n" EXIT_STATUSES);
}

static bool takes(const struct cli_option *option, const char *argument)
{
	return option->argument && streq(option->argument, argument);
}

// Prints the packages of the tree around the working directory, in both shells.
#define LIST_PACKAGES                                                                             \
	"_exbuild_packages() (\n"                                                                 \
	"    until [ -d packages ] || [ \"$PWD\" = / ]; do cd .. || exit; done\n"                 \
	"    cd packages 2>/dev/null && find . -mindepth 2 -maxdepth 2 -type d ! -name exlibs | " \
	"cut -c3-\n"                                                                              \
	")\n\n"

static void print_bash(struct arena *arena)
{
	strv names = {0};

	puts(LIST_PACKAGES "_exbuild() {\n"
	                   "    local word=$2\n"
	                   "    COMPREPLY=()\n"
	                   "    case $3 in");
	for (const struct cli_option *option = cli_options; option->name || option->help;
	     option++) {
		if (!option->name || !option->help)
			continue;
		vec_push(arena, &names, arena_printf(arena, "--%s", option->name));
		if (!option->argument)
			continue;
		printf("        --%s", option->name);
		if (option->letter)
			printf(" | -%c", option->letter);
		if (option->values)
			printf(") mapfile -t COMPREPLY < <(compgen -W '%s' -- \"$word\") ;;\n",
			       option->values);
		else if (takes(option, "DIR") || takes(option, "FILE"))
			printf(") compopt -o %s ;;\n",
			       takes(option, "DIR") ? "dirnames" : "default");
		else
			puts(") ;;");
	}
	printf("        *)\n"
	       "            if [[ $word == -* ]]; then\n"
	       "                mapfile -t COMPREPLY < <(compgen -W '%s' -- \"$word\")\n"
	       "                return\n"
	       "            fi\n"
	       "            # Not through compgen -W, which would expand what a folder is called.\n"
	       "            local name\n"
	       "            while read -r name; do\n"
	       "                [[ $name != \"$word\"* || $name == *[![:alnum:]/_+-]* ]] || "
	       "COMPREPLY+=(\"$name\")\n"
	       "            done < <(_exbuild_packages)\n"
	       "            compopt -o default 2>/dev/null\n"
	       "            ;;\n"
	       "    esac\n"
	       "}\n\n"
	       "complete -F _exbuild exbuild\n",
	       strv_join(arena, &names, " "));
}

static void print_zsh(struct arena *arena)
{
	puts("#compdef exbuild\n\n" LIST_PACKAGES "_exbuild_targets() {\n"
	     "    compadd -- ${(f)\"$(_exbuild_packages)\"} || _files\n"
	     "}\n\n"
	     "_arguments -s \\");
	for (const struct cli_option *option = cli_options; option->name || option->help;
	     option++) {
		if (!option->name || !option->help)
			continue;

		const char *action = option->values ? arena_printf(arena, "(%s)", option->values)
		                     : takes(option, "DIR")  ? "_files -/"
		                     : takes(option, "FILE") ? "_files"
		                                             : " ";
		const char *rest = arena_printf(
			arena, "[%s]%s", escape(arena, option->help, "[]:"),
			option->argument ? arena_printf(arena, ":%s:%s", option->argument, action)
					 : "");

		printf("    %s \\\n",
		       shell_quote(arena, arena_printf(arena, "*--%s%s%s", option->name,
		                                       option->argument ? "=" : "", rest)));
		if (option->letter)
			printf("    %s \\\n",
			       shell_quote(arena, arena_printf(arena, "*-%c%s%s", option->letter,
			                                       option->argument ? "+" : "", rest)));
	}
	puts("    '*:target:_exbuild_targets'");
}

struct error *mode_generate(struct arena *arena, const struct command *command, int *status)
{
	(void)status;
	if (streq(command->mode_argument, "man"))
		print_man(arena);
	else if (streq(command->mode_argument, "markdown"))
		print_markdown(arena);
	else if (streq(command->mode_argument, "bash"))
		print_bash(arena);
	else
		print_zsh(arena);
	return NULL;
}
