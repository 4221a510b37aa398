// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about what an exlib must do, or leave alone, for any recipe to be able to require it.
#include "check/call.h"
#include "check/check.h"
#include "check/phase_set.h"

#include "util/str.h"

enum {
	EXPORT,
	PLATFORMS
};

static const struct rule rules[] = {
	[EXPORT] = {"phase-export", SEVERITY_ERROR,
                    "An exlib's phase functions and its exports disagree",
                    "A function named `EXLIB_PHASE`, such as `cmake_src_install`, must be listed "
                    "by `export_exlib_phases`, and "
                    "each phase named there needs such a function. Otherwise no recipe that "
                    "requires the exlib can be sourced. Export the phase, or rename the function."},
	[PLATFORMS] = {"exlib-platforms", SEVERITY_ERROR, "An exlib sets PLATFORMS",
                       "Only a recipe may say where its version works, so every recipe that "
                       "requires this exlib is refused. Move the line to the recipes."},
};

static void check_export(struct check *check, struct source *source, const struct script_word *word)
{
	const char *function = arena_printf(check->arena, "%s_%s", source->exlib, word->value);
	if (!phase_named(word->value))
		check_report(check, &rules[EXPORT], (struct spot){source, word->offset},
		             "'%s' is not a phase; correct the name, or remove it", word->value);
	else if (!source_defines(source, function))
		check_report(
			check, &rules[EXPORT], (struct spot){source, word->offset},
			"'%s' is exported, but does not exist; define it, or remove the export",
			function);
}

// Whether functions and exports may come from somewhere else than this file's plain text.
static bool is_computed(const struct source *source)
{
	vec_each (command, &source->script.commands) {
		struct call call = call_of(*command);
		if (has_word("eval source .", call.name) &&
		    (source_phases(source, (*command)->function) & PHASES_GLOBAL))
			return true;
		vec_each (word, &call.arguments)
			if (streq(call.name, "export_exlib_phases") &&
			    !made_of(word->value, LETTERS "_"))
				return true;
	}
	return false;
}

static void check_exports(struct check *check, struct source *source)
{
	unsigned exported = 0;
	vec_each (command, &source->script.commands) {
		struct call call = call_of(*command);
		// The bundled exlibs also export through a function of exbuild-common.exlib.
		if (!has_word("export_exlib_phases _offer_phases", call.name))
			continue;
		vec_each (word, &call.arguments) {
			exported |= phase_named(word->value);
			check_export(check, source, word);
		}
	}
	vec_each (function, &source->script.functions) {
		const char *rest = skip_prefix((*function)->name, source->exlib);
		if (rest && *rest == '_' && (phase_named(rest + 1) & ~exported))
			check_report(check, &rules[EXPORT],
			             (struct spot){source, (*function)->offset},
			             "'%s' is not exported; add %s to export_exlib_phases",
			             (*function)->name, rest + 1);
	}
}

// The text alone may mislead, so a recipe that got through the exlib clears it.
static bool has_sound_user(const struct source *source)
{
	vec_each (user, &source->users)
		if (!(*user)->error)
			return true;
	return false;
}

static void check_exlib(struct check *check, struct source *source)
{
	if (!source->exlib || source->syntax_error || has_sound_user(source))
		return;
	if (!is_computed(source))
		check_exports(check, source);
	vec_each (assignment, &source->script.assignments)
		if (streq(assignment->name, "PLATFORMS") && !assignment->function &&
		    !assignment->local)
			check_report(
				check, &rules[PLATFORMS], (struct spot){source, assignment->offset},
				"'PLATFORMS' may not be set by an exlib; move it to the recipes");
}

const struct rule_family family_exlibs = {"Exlibs", rules, ARRAY_SIZE(rules),
                                          .check_source = check_exlib};
