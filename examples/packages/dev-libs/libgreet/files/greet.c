// SPDX-License-Identifier: GPL-2.0-or-later
#include "greet.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *greet_data_file(void)
{
	return DATADIR "/libgreet/greetings.txt";
}

char *greet_lookup(const char *language)
{
	FILE *file = fopen(greet_data_file(), "r");
	if (!file)
		return NULL;

	char *line = NULL;
	char *greeting = NULL;
	size_t capacity = 0;
	size_t length = strlen(language);
	while (!greeting && getline(&line, &capacity, file) > 0) {
		if (strncmp(line, language, length) == 0 && line[length] == ' ')
			greeting = strndup(line + length + 1, strcspn(line + length + 1, "\n"));
	}
	free(line);
	fclose(file);
	return greeting;
}
