// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/phase.h"

#include "util/map.h"
#include "util/str.h"

static const char *const names[] = {
	"pkg_setup",    "src_prepare",     "src_configure",   "src_install", "pkg_preinst",
	"pkg_pretend",  "src_fetch_extra", "src_unpack",      "src_compile", "src_test",
	"pkg_postinst", "pkg_prerm",       "pkg_postrm",      "pkg_nofetch", "src_test_expensive",
	"pkg_info",     "pkg_config",      "pkg_bad_options",
};

strv phase_functions(struct arena *arena)
{
	strv list = {0};
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		vec_push(arena, &list, names[i]);
	return list;
}

unsigned phase_named(const char *function)
{
	if (!starts_with(function, "src_") && !starts_with(function, "pkg_"))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (streq(function, names[i]))
			return 1U << i;
	return 0;
}

unsigned phase_ending(const char *function)
{
	unsigned phase = phase_named(function);
	while (!phase && (function = strchr(function, '_')))
		phase = phase_named(++function);
	return phase;
}

const char *phase_name(unsigned phases)
{
	return phases & PHASES_ANY ? names[__builtin_ctz(phases)] : "global scope";
}

static unsigned own_phase(const char *function, const char *exlib)
{
	const char *rest = exlib ? skip_prefix(function, exlib) : NULL;
	return phase_named(rest && *rest == '_' ? rest + 1 : function);
}

struct caller {
	VEC(struct caller *) callees;
	unsigned *phases;
	bool is_phase;
};

static void spread(struct arena *arena, struct caller *first)
{
	VEC(struct caller *) work = {0};
	vec_push(arena, &work, first);
	while (work.n) {
		const struct caller *caller = work.v[--work.n];
		vec_each (callee, &caller->callees) {
			if ((*callee)->is_phase || !(*caller->phases & ~*(*callee)->phases))
				continue;
			*(*callee)->phases |= *caller->phases;
			vec_push(arena, &work, *callee);
		}
	}
}

const unsigned *phases_of_functions(struct arena *arena, const struct script *script,
                                    const char *exlib)
{
	size_t count = script->functions.n;
	// The last one is global scope.
	unsigned *phases = arena_array(arena, unsigned, count + 1);
	struct caller *callers = arena_array(arena, struct caller, count + 1);
	struct map helpers = {0};
	for (size_t i = 0; i <= count; i++) {
		phases[i] =
			i < count ? own_phase(script->functions.v[i]->name, exlib) : PHASES_GLOBAL;
		callers[i] = (struct caller){.phases = &phases[i], .is_phase = phases[i]};
		if (!phases[i])
			map_put(arena, &helpers, script->functions.v[i]->name, &callers[i]);
	}
	vec_each (each, &script->commands) {
		const struct script_command *command = *each;
		struct caller *callee =
			command->words.n ? map_get(&helpers, command->words.v->value) : NULL;
		if (callee)
			vec_push(arena,
			         &callers[command->function ? command->function->index : count]
			                  .callees,
			         callee);
	}
	for (size_t i = 0; i <= count; i++)
		if (callers[i].is_phase)
			spread(arena, &callers[i]);
	return phases;
}
