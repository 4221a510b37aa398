// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/graph/graph.h"

#include "util/log.h"
#include "util/str.h"

static void note_host(const struct graph *graph)
{
	autoarena struct arena scratch = {0};
	strv all = {0}, distinct = {0};

	strv_extend(&scratch, &all, &graph->undeclared);
	strv_sort(&all);
	for (size_t i = 0; i < all.n; i++)
		if (i == 0 || !streq(all.v[i - 1], all.v[i]))
			vec_push(&scratch, &distinct, all.v[i]);
	if (distinct.n)
		log_note("taken to come from the host: %s", strv_join(&scratch, &distinct, ", "));
}

static const char *origin(struct arena *arena, const struct wish *wish)
{
	return wish->place.line ? arena_printf(arena, "%s:%u", wish->place.file, wish->place.line)
	                        : wish->place.file;
}

static void warn_if_locked(const struct graph *graph, const struct wish *wish,
                           const struct step *step)
{
	autoarena struct arena scratch = {0};
	const struct recipe *recipe = step->recipe;
	const struct wish *lock = wishes_find(&graph->workspace->profile.wishes, recipe->file,
	                                      recipe->slot, wish->option);

	log_warning("%s: '%s' stays %s for %s, since %s locks it", origin(&scratch, wish),
	            wish->option, wish->on ? "off" : "on", recipe->file->id,
	            origin(&scratch, lock));
}

static void warn_unknown(const struct wish *wish, const vertices *candidates)
{
	autoarena struct arena scratch = {0};
	const char *subject = wish->spec->name ? wish->spec->text : "this run";
	strv known = {0};

	vec_each (vertex, candidates) {
		const struct choices *choices = (*vertex)->step.choices;

		vec_each (option, &choices->listed) {
			const char *colon = strchr(*option, ':');

			if (colon && streq(colon + 1, wish->option)) {
				log_warning("%s: no recipe of %s has the option '%s'; did you mean "
				            "%s?",
				            origin(&scratch, wish), subject, wish->option, *option);
				return;
			}
			vec_push(&scratch, &known, *option);
		}
	}

	const char *guess = did_you_mean(&scratch, wish->option, &known);

	log_warning("%s: no recipe of %s has the option '%s'%s%s", origin(&scratch, wish), subject,
	            wish->option, guess ? "; " : "", guess ? guess : "");
}

static void check_wish(const struct graph *graph, const struct wish *wish, const vertices *among)
{
	autoarena struct arena scratch = {0};
	vertices candidates = {0};
	bool known = ends_with(wish->option, "*");

	vec_each (vertex, among) {
		const struct step *step = &(*vertex)->step;

		if (!step->choices ||
		    !recipe_file_matches(step->recipe->file, step->recipe->slot, wish->spec))
			continue;
		if (choices_locked(step->choices, wish->option) &&
		    choices_enabled(step->choices, wish->option) != wish->on) {
			warn_if_locked(graph, wish, step);
			return;
		}
		known = known || choices_listed(step->choices, wish->option);
		vec_push(&scratch, &candidates, *vertex);
	}
	if (!known && candidates.n)
		warn_unknown(wish, &candidates);
}

void graph_print_notes(const struct graph *graph)
{
	const struct workspace *workspace = graph->workspace;

	vec_each (wish, &workspace->wishes.all)
		check_wish(graph, *wish, &graph->planned);
	// A file's wishes for many packages are not expected to concern every run.
	vec_each (wish, &workspace->config->wishes.all) {
		vertices versions = graph_versions(graph, (*wish)->spec->package);

		check_wish(graph, *wish, &versions);
	}
	note_host(graph);
}
