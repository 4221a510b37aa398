// SPDX-License-Identifier: GPL-2.0-or-later
// Fuzzes the readers of exbuild.yaml and packages.conf. Every refusal must name a line.
#include "fuzz.h"

#include "repo/channels.h"
#include "repo/package_facts.h"
#include "util/address.h"
#include "util/str.h"

static void try_config(struct arena *arena, const char *text, const trees *given)
{
	const char *name = NULL;
	struct config config = {0};
	struct channels channels = {0};
	autoerror struct error *error = config_parse(arena, CONFIG_NAME, text, &config);

	if (!error)
		error = channels_open(arena, &(struct settings){0}, &config, given, &channels);
	if (error) {
		ENSURE(error_place(error).line);
		return;
	}
	ENSURE(!config_name(&config, "cat/pkg", "conda", &name) || !name || *name);
	vec_each (channel, &channels.list)
		ENSURE(!channel->address || !text_may_hold_secret(channel->address));
	vec_each (table, &config.variants)
		vec_each (row, &table->rows) {
			name = variant_row_name(arena, row, &table->options);
			ENSURE(!*name || made_of(name, LETTERS DIGITS "_"));
			ENSURE(variant_table_may_give(table, name));
		}
}

static void try_facts(struct arena *arena, const char *text, const trees *given)
{
	struct fact_table table;

	fuzz_write(PACKAGE_FACTS_FILE, text, strlen(text));

	autoerror struct error *error = fact_table_load(arena, given, &table);

	if (error) {
		ENSURE(error_place(error).line);
		return;
	}

	struct package_facts facts = package_facts(&table, "cat/pkg");

	// The probes of a tree never run as exbuild's own.
	ENSURE(!facts.listed || facts.probes.untrusted);
	probes_choose(arena, &facts.probes, "1.2", USE_RUN);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	const char *text = arena_strndup(&arena, (const char *)data, size);
	struct tree tree = {.root = fuzz_folder(), .name = "tree"};
	trees given = {0};

	vec_push(&arena, &given, &tree);
	// A packages.conf starts with a comment here.
	(*text == '#' ? try_facts : try_config)(&arena, text, &given);
	return 0;
}
