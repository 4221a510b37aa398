// SPDX-License-Identifier: GPL-2.0-or-later
// greet [LANGUAGE] greets the world; greet --data-file says where the greetings come from.
#include <greet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUOTE(word) #word
#define TEXT_OF(macro) QUOTE(macro)

int main(int argc, char **argv)
{
	const char *language = argc > 1 ? argv[1] : TEXT_OF(LANGUAGE);
	if (strcmp(language, "--data-file") == 0) {
		puts(greet_data_file());
		return EXIT_SUCCESS;
	}

	char *greeting = greet_lookup(language);
	if (!greeting) {
		fprintf(stderr, "greet: no greeting for '%s' in %s\n", language, greet_data_file());
		return EXIT_FAILURE;
	}
	printf("%s, world!\n", greeting);
	free(greeting);
	return EXIT_SUCCESS;
}
