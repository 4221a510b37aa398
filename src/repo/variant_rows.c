// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/variant_rows.h"

#include "syntax/option.h"
#include "util/buf.h"
#include "util/str.h"

#define NO_CHOICE "plain"

enum {
	MOST_ROWS = 1000,
	MOST_OPTIONS = 256,
};

static struct error *add_choice(struct arena *arena, struct variant_table *table,
                                struct variant_row *row, const struct option_rule *rule)
{
	if (starts_with(rule->option, "build_options:"))
		return error_advise(error_at(row->place,
		                             "'%s' does not change a package, so it "
		                             "makes no variant",
		                             rule->option),
		                    "put it under options:");
	if (strv_has(rule->on ? &row->off : &row->on, rule->option))
		return error_advise(
			error_at(row->place, "the row turns '%s' both on and off", rule->option),
			"give each a row of its own");
	// A package is for one release of a language, whichever the profile has chosen.
	if (option_is_pattern(rule->option) || strstr(rule->option, "_abis:")) {
		autofree char *pattern = option_group_pattern(rule->option);

		strv_add_once(arena, &table->cleared, arena_strdup(arena, pattern));
	}
	if (!option_is_pattern(rule->option)) {
		const char *option = arena_strdup(arena, rule->option);

		strv_add_once(arena, rule->on ? &row->on : &row->off, option);
		strv_add_once(arena, &table->options, option);
	}
	if (table->options.n > MOST_OPTIONS || table->cleared.n > MOST_OPTIONS)
		return error_advise(
			error_at(row->place, "the rows name more than %d options", MOST_OPTIONS),
			"put those that all rows share under options:");
	return NULL;
}

struct error *variant_table_add(struct arena *arena, struct variant_table *table, const char *text,
                                struct place place)
{
	autoarena struct arena scratch = {0};
	struct variant_row row = {.place = place};
	struct option_rules rules = {0};
	strv words = strv_words(&scratch, text);

	TRY(option_rules_add(&scratch, &rules, "*/*", &words, place, false));
	vec_each (rule, &rules.all)
		TRY(add_choice(arena, table, &row, *rule));
	strv_sort(&row.on);
	strv_sort(&row.off);

	const char *chosen = strv_join(arena, &row.on, " ");
	const unsigned *line = map_get(&table->chosen, chosen);

	if (line)
		return error_advise(
			error_at(place, "the row '%s' chooses the same as one on line %u", text,
		                 *line),
			"take one out; an option that a row does not name is off in it");
	if (table->rows.n == MOST_ROWS)
		return error_advise(error_at(place, "the entry has more than %d rows", MOST_ROWS),
		                    "keep those that users need; each is a build");
	map_put(arena, &table->chosen, chosen, arena_copy(arena, &place.line, sizeof(place.line)));
	vec_push(arena, &table->rows, row);
	return NULL;
}

struct place variant_table_place(const struct variant_table *table, const char *option)
{
	vec_each (row, &table->rows)
		if (strv_has(&row->on, option) || strv_has(&row->off, option))
			return row->place;
	return table->place;
}

// As conda-forge's build strings have them: py312, lua54, openssl, nompi.
static const char *word_for(struct arena *arena, const char *option, bool on)
{
	const char *colon = strchr(option, ':'), *abis = strstr(option, "_abis:");
	const char *text =
		abis ? str_replace(arena, str_replace(arena, option, "python_", "py_"), "_abis", "")
		: colon ? colon
			: option;
	autobuf struct buf word = {0};

	buf_puts(&word, on ? "" : "no");
	for (; *text; text++)
		if (strchr(LETTERS DIGITS "+", *text))
			buf_putc(&word, *text == '+' ? 'p' : *text);
	return lower_case(arena, buf_text(&word));
}

const char *variant_row_name(struct arena *arena, const struct variant_row *row,
                             const strv *options)
{
	strv words = {0};

	vec_each (option, &row->on)
		if (strv_has(options, *option))
			vec_push(arena, &words, word_for(arena, *option, true));
	vec_each (option, &row->off)
		if (strv_has(options, *option))
			vec_push(arena, &words, word_for(arena, *option, false));
	return words.n ? strv_join(arena, &words, "_") : NO_CHOICE;
}

bool variant_table_may_give(const struct variant_table *table, const char *name)
{
	autoarena struct arena scratch = {0};
	strv words = strv_split(&scratch, name, '_');

	vec_each (row, &table->rows) {
		strv its =
			strv_split(&scratch, variant_row_name(&scratch, row, &table->options), '_');
		bool all = true;

		vec_each (word, &words)
			all = all && strv_has(&its, *word);
		if (all || streq(name, NO_CHOICE))
			return true;
	}
	return false;
}
