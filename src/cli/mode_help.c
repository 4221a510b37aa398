// SPDX-License-Identifier: GPL-2.0-or-later
// --help and --version.
#include "cli/modes.h"

#include "cli/options.h"
#include "config.h"
#include "util/limit.h"
#include "util/str.h"

#include <stdio.h>

enum {
	HELP_COLUMN = 26,
	LINE_WIDTH = 80
};

static void print_entry(struct arena *arena, const char *name, const char *help)
{
	strv words = strv_words(arena, help);
	size_t column = (size_t)printf("  %s", name);

	vec_each (word, &words) {
		if (word == words.v ? column >= HELP_COLUMN - 1
		                    : column + 1 + strlen(*word) > LINE_WIDTH) {
			putchar('\n');
			column = 0;
		}
		column += (size_t)printf(
			"%*s%s", column < HELP_COLUMN ? (int)(HELP_COLUMN - column) : 1, "", *word);
	}
	putchar('\n');
}

struct error *mode_help(struct arena *arena, const struct command *command, int *status)
{
	(void)command, (void)status;
	puts("Usage: exbuild [OPTION]... TARGET...\n"
	     "Build exheres-0 recipes into mpk, conda and egg packages.\n"
	     "\n"
	     "A TARGET is cat/pkg-1.23, cat/pkg (its best version), pkg (if unique), a spec\n"
	     "such as 'cat/pkg:2[>=2.1]', or a recipe's path.");
	for (const struct cli_option *option = cli_options; option->name || option->help;
	     option++) {
		if (option->type == OPTION_HEADING)
			printf("\n%s:\n", option->help);
		else if (option->help)
			print_entry(arena, option_synopsis(arena, option),
			            option_description(arena, option));
	}
	puts("\nLimits on untrusted input, for --limit:");
	for (enum limit limit = 0; limit < LIMIT_COUNT; limit++)
		print_entry(arena, limit_assignment(arena, limit), limit_meaning(limit));
	puts("\nExit status:\n" EXIT_STATUSES);
	return NULL;
}

struct error *mode_version(struct arena *arena, const struct command *command, int *status)
{
	(void)arena, (void)command, (void)status;
	puts("exbuild " EXBUILD_VERSION);
	return NULL;
}
