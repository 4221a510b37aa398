// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes the reader of exbuild.yaml. Every refusal must name a line.
#include "repo/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size), *name = NULL;
	struct config config = {0};
	autoerror struct error *error = config_parse(&arena, CONFIG_NAME, text, &config);

	if (error && !error_place(error).line)
		abort();
	if (!error && config_name(&config, "cat/pkg", "conda", &name) && name && !*name)
		abort();
	return 0;
}
