// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/phase_set.h"

#include "util/map.h"
#include "util/str.h"

unsigned phase_named(const char *function)
{
	// The prefix rules out short names, and spares most words the search.
	bool prefixed = starts_with(function, "src_") || starts_with(function, "pkg_");
	const struct phase *phase = prefixed ? phase_find(function) : NULL;
	return phase ? 1U << (phase - phases) : 0;
}

unsigned phase_ending(const char *function)
{
	unsigned phase = phase_named(function);
	while (!phase && (function = strchr(function, '_')))
		phase = phase_named(++function);
	return phase;
}

const char *phase_name(unsigned set)
{
	return set & PHASES_ANY ? phases[__builtin_ctz(set)].name : "global scope";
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
	unsigned *sets = arena_array(arena, unsigned, count + 1);
	struct caller *callers = arena_array(arena, struct caller, count + 1);
	struct map helpers = {0};
	for (size_t i = 0; i <= count; i++) {
		sets[i] =
			i < count ? own_phase(script->functions.v[i]->name, exlib) : PHASES_GLOBAL;
		callers[i] = (struct caller){.phases = &sets[i], .is_phase = sets[i]};
		if (!sets[i])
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
	return sets;
}
