// SPDX-License-Identifier: GPL-2.0-or-later
// The rule against packages that need each other to be built, whatever options are chosen.
#include "check/locate.h"

#include "util/str.h"

static const struct rule rules[] = {
	{"dependency-cycle", SEVERITY_WARNING, "Packages need each other to be built",
         "No order of building works, whatever the options. Move one dependency to `post:`, or "
         "list one package under `provided:` in `exbuild.yaml`. Only the best version that meets a "
         "dependency is followed, and no condition, alternative or test dependency is. A cycle is "
         "reported once, at its first recipe.",
         false},
};

enum {
	LABELS_BEFORE_BUILDING = LABEL_BUILD | LABEL_FETCH
};

struct edge {
	const struct node *node;
	struct vertex *from, *to;
};

struct vertex {
	const struct recipe *recipe;
	VEC(struct edge) edges;
	VEC(struct vertex *) dependents;
	size_t edges_left;          // that may still lead into a cycle
	const struct edge *reached; // by the latest search
	size_t search;
	bool reported;
};

struct graph {
	struct check *check;
	VEC(struct vertex *) vertices;
	struct map by_path;
	size_t searches;
};

static struct vertex *vertex_of(struct graph *graph, const struct recipe *recipe)
{
	struct arena *arena = graph->check->arena;
	struct vertex *vertex = map_get(&graph->by_path, recipe->file->path);
	if (!vertex) {
		vertex = arena_new(arena, struct vertex);
		vertex->recipe = recipe;
		map_put(arena, &graph->by_path, recipe->file->path, vertex);
		vec_push(arena, &graph->vertices, vertex);
	}
	return vertex;
}

static struct error *best_match(struct check *check, const struct spec *spec,
                                const struct recipe **best)
{
	struct package_folder *package;
	*best = NULL;
	TRY(check_package(check, spec->package, &package));
	if (!package->loaded.n)
		TRY(loader_load(check->loader, &package->versions, &package->loaded));
	vec_each (recipe, &package->loaded)
		if (!(*recipe)->error &&
		    recipe_file_matches((*recipe)->file, (*recipe)->slot, spec) &&
		    (!*best || !version_is_scm((*recipe)->file->version)))
			*best = *recipe;
	return NULL;
}

static struct error *add_edges(struct graph *graph, struct vertex *vertex, const struct node *group)
{
	struct check *check = graph->check;
	vec_each (each, &group->children) {
		const struct node *node = *each;
		const struct recipe *needed;
		if (node->kind == NODE_ALL)
			TRY(add_edges(graph, vertex, node));
		if (!node->spec || node->negated || (node->labels & LABELS_OPTIONAL) ||
		    !(node->labels & (LABELS_BEFORE_BUILDING | LABEL_RUN)) ||
		    config_provides(check->workspace->config, node->spec))
			continue;
		TRY(best_match(check, node->spec, &needed));
		if (!needed)
			continue;
		struct vertex *to = vertex_of(graph, needed);
		vec_push(check->arena, &vertex->edges, (struct edge){node, vertex, to});
		vec_push(check->arena, &to->dependents, vertex);
		vertex->edges_left++;
	}
	return NULL;
}

// Peels off all that leads into no cycle, which in a healthy tree is everything.
static void peel(struct graph *graph)
{
	VEC(struct vertex *) work = {0};
	vec_each (vertex, &graph->vertices)
		if (!(*vertex)->edges_left)
			vec_push(graph->check->arena, &work, *vertex);
	for (size_t i = 0; i < work.n; i++)
		vec_each (dependent, &work.v[i]->dependents)
			if (!--(*dependent)->edges_left)
				vec_push(graph->check->arena, &work, *dependent);
}

// Breadth first, so that the way back along `reached` is the shortest.
static bool leads_back(struct graph *graph, const struct edge *first)
{
	autoarena struct arena scratch = {0};
	VEC(const struct edge *) work = {0};
	vec_push(&scratch, &work, first);
	graph->searches++;
	for (size_t i = 0; i < work.n; i++) {
		struct vertex *vertex = work.v[i]->to;
		if (vertex->search == graph->searches || !vertex->edges_left)
			continue;
		vertex->search = graph->searches;
		vertex->reached = work.v[i];
		if (vertex == first->from)
			return true;
		vec_each (edge, &vertex->edges)
			vec_push(&scratch, &work, edge);
	}
	return false;
}

static void report_cycle(struct check *check, const struct edge *first)
{
	const struct recipe *recipe = first->from->recipe;
	const char *names = recipe->file->package;
	struct vertex *vertex = first->from;
	do {
		vertex->reported = true;
		vertex = vertex->reached->from;
		names = arena_printf(check->arena, "%s -> %s", vertex->recipe->file->package,
		                     names);
	} while (vertex != first->from);
	struct spot spot = locate_node(check, recipe, "DEPENDENCIES", first->node);
	if (!source_is_local(spot.source))
		spot = (struct spot){check_recipe_source(check, recipe), WHOLE_FILE};
	check_report(check, &rules[0], spot,
	             "'%s' closes a cycle: %s; move one dependency to post:, or list one under "
	             "provided: in exbuild.yaml",
	             first->node->spec->package, names);
}

static struct error *check_cycles(struct check *check)
{
	struct graph graph = {.check = check};
	vec_each (recipe, &check->recipes)
		if (!(*recipe)->error)
			vertex_of(&graph, *recipe);
	size_t selected = graph.vertices.n;
	for (size_t i = 0; i < graph.vertices.n; i++)
		TRY(add_edges(&graph, graph.vertices.v[i],
		              graph.vertices.v[i]->recipe->dependencies));
	peel(&graph);
	for (size_t i = 0; i < selected; i++)
		vec_each (edge, &graph.vertices.v[i]->edges)
			if ((edge->node->labels & LABELS_BEFORE_BUILDING) &&
			    !edge->from->reported && leads_back(&graph, edge))
				report_cycle(check, edge);
	return NULL;
}

const struct family family_cycles = {"Cycles", rules, ARRAY_SIZE(rules),
                                     .check_tree = check_cycles};
