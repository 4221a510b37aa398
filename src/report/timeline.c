// SPDX-License-Identifier: GPL-2.0-or-later
// The page's timeline: one bar for each package that was worked on, in lanes that never overlap.
#include "report/document.h"
#include "util/str.h"

enum {
	MOST_TICKS = 8,
};

// A bar that is narrower than this, in percent of the run, has no room for a name.
static const double labelled_width = 6;

struct lane {
	const char *node; // "" in a local run
	size_t number;
	VEC(const struct outcome *) bars;
};

typedef VEC(struct lane) lanes;

static int by_start(const void *first, const void *second)
{
	const struct outcome *a = *(const struct outcome *const *)first;
	const struct outcome *b = *(const struct outcome *const *)second;

	return a->start != b->start ? (a->start > b->start) - (a->start < b->start)
	                            : (a > b) - (a < b);
}

static int by_node(const void *first, const void *second)
{
	const struct lane *a = first, *b = second;
	int order = strverscmp(a->node, b->node);

	return order ? order : (a->number > b->number) - (a->number < b->number);
}

static struct lane *free_lane(struct arena *arena, lanes *all, const struct outcome *outcome)
{
	const char *node = outcome->node ? outcome->node : "";

	vec_each (lane, all)
		if (lane->bars.v[lane->bars.n - 1]->end <= outcome->start &&
		    streq(lane->node, node))
			return lane;
	vec_push(arena, all, (struct lane){.node = node, .number = all->n});
	return &all->v[all->n - 1];
}

static lanes fill_lanes(struct arena *arena, const struct document *document)
{
	VEC(const struct outcome *) worked = {0};
	lanes all = {0};

	vec_each (outcome, &document->outcomes)
		if ((*outcome)->end > (*outcome)->start)
			vec_push(arena, &worked, *outcome);
	vec_sort(&worked, by_start);
	vec_each (outcome, &worked) {
		struct lane *lane = free_lane(arena, &all, *outcome);

		vec_push(arena, &lane->bars, *outcome);
	}
	vec_sort(&all, by_node);
	return all;
}

static double percent(const struct document *document, double seconds)
{
	return 100 * seconds / (document->end - document->start);
}

static void add_bar(struct document *document, const struct outcome *outcome)
{
	autoarena struct arena scratch = {0};
	const char *status = outcome_status_name(outcome->status);
	double width = percent(document, outcome->end - outcome->start);
	const char *place =
		arena_printf(&scratch, "left:%.3f%%;width:%.3f%%",
	                     percent(document, outcome->start - document->start), width);

	document_add(
		document,
		"<a class=\"{}\" style=\"{}\" href=\"#{}\" tabindex=\"-1\" title=\"{}: {}, {}\">"
		"{}</a>\n",
		status, place, outcome->id, outcome->id, status,
		human_duration(&scratch, outcome->end - outcome->start),
		width >= labelled_width ? outcome->id : "");
}

static void add_axis(struct document *document)
{
	static const double rounds[] = {0.1, 0.2, 0.5, 1,   2,    5,    10,   30,
	                                60,  120, 300, 600, 1800, 3600, 7200, 21600};
	autoarena struct arena scratch = {0};
	double length = document->end - document->start, step = rounds[0];

	for (size_t i = 1; length / step > MOST_TICKS; i++)
		step = i < ARRAY_SIZE(rounds) ? rounds[i] : 2 * step;
	document_add(document, "<span></span><div class=\"axis\">");
	for (int tick = 0; percent(document, tick * step) < 100 - labelled_width; tick++)
		document_add(document, "<span style=\"left:{}%\">{}</span>",
		             arena_printf(&scratch, "%.3f", percent(document, tick * step)),
		             tick ? human_duration(&scratch, tick * step) : "0");
	document_add(document, "</div>\n");
}

void timeline_render(struct document *document)
{
	autoarena struct arena scratch = {0};
	lanes all = fill_lanes(&scratch, document);

	if (!all.n)
		return;
	document_add(document, "<h2>Timeline</h2>\n<div id=\"timeline\">\n");
	add_axis(document);
	vec_each (lane, &all) {
		bool first = lane == all.v || !streq(lane[-1].node, lane->node);

		document_add(document, "<span>{}</span><div class=\"lane\">\n",
		             first ? lane->node : "");
		vec_each (outcome, &lane->bars)
			add_bar(document, *outcome);
		document_add(document, "</div>\n");
	}
	document_add(document, "</div>\n");
}
