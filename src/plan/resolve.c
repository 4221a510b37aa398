// SPDX-License-Identifier: GPL-2.0-or-later
#include "plan/graph.h"

#include "util/str.h"

// What a dependency comes to, the best first. A || takes its first alternative of the best kind.
enum match {
	MATCH_AT_HAND, // not needed, known to be on the host, or chosen already
	MATCH_IN_TREE,
	MATCH_ON_HOST,     // as far as anyone knows
	MATCH_NOT_ON_HOST, // but only the host could have it
	MATCH_BROKEN,
	MATCH_UNMET,
};

struct answer {
	enum match match;
	struct vertex *vertex;  // or NULL
	struct dependency need; // without a leaf, unless it is left to the host
	const char *why_not, *advice;
};

// All that one recipe says of one package.
struct demands {
	nodes specs, blockers; // outside any ||
	vertices chosen;
};

// It takes the dependencies that come from one catalog.
struct resolver {
	struct graph *graph;
	struct catalog *catalog;
	struct vertex *vertex;
	struct arena *scratch;
	struct map demands; // cat/pkg -> struct demands
};

// One spec's look at the versions of its package.
struct question {
	struct resolver *resolver;
	const struct node *leaf;
	bool jointly; // the version must suit the recipe's other specs for the package too
};

static unsigned when_of(const struct resolver *resolver, const struct node *leaf)
{
	return when_needed(leaf, &resolver->vertex->step, resolver->catalog->workspace);
}

static bool host_may_serve(const struct graph *graph, const struct spec *spec)
{
	return package_facts(&graph->workspace->facts, spec->package).role ||
	       is_base_system(graph->workspace, spec);
}

struct error *graph_foresee(struct arena *arena, struct graph *graph, struct catalog *catalog,
                            const struct vertex *vertex, recipe_files *files)
{
	autoarena struct arena scratch = {0};
	const struct step *step = &vertex->step;
	nodes leaves = expression_active_leaves(&scratch, step->build.recipe->dependencies,
	                                        choices_enabled, step->build.choices);

	if (graph->goal.no_deps)
		return NULL;
	vec_each (leaf, &leaves) {
		const struct spec *spec = (*leaf)->spec;

		if (!spec->blocker && when_needed(*leaf, step, catalog->workspace) &&
		    !config_provides(graph->workspace->config, spec) &&
		    !(graph->workspace->portable && host_may_serve(graph, spec)))
			TRY(catalog_likely(arena, catalog, spec->package, spec, files));
	}
	return NULL;
}

static struct demands *demands_for(struct resolver *resolver, const struct node *leaf)
{
	struct demands *demands = map_get(&resolver->demands, leaf->spec->package);

	if (!demands) {
		demands = arena_new(resolver->scratch, struct demands);
		map_put(resolver->scratch, &resolver->demands, leaf->spec->package, demands);
	}
	return demands;
}

static bool at_same_time(const struct resolver *resolver, const struct node *a,
                         const struct node *b)
{
	unsigned first = when_of(resolver, a), second = when_of(resolver, b);

	return (first & second) || (first & ~WHEN_BUILD && second & ~WHEN_BUILD);
}

// The build of a recipe that suits a spec, then the other specs for it, then the asker's choices.
static struct vertex *nearest_build(struct resolver *resolver, const struct node *leaf,
                                    const struct recipe *recipe)
{
	enum {
		OTHER_SPEC = 1 << 10,
		OWN_SPEC = 1 << 20,
	};
	const struct vertex *asker = resolver->vertex;
	vertices builds = graph_builds(resolver->graph, recipe);
	struct vertex *nearest = builds.v[0];
	size_t least = SIZE_MAX;

	for (size_t i = 0; builds.n > 1 && i < builds.n; i++) {
		struct vertex *build = builds.v[i];
		const struct demands *demands = demands_for(resolver, leaf);
		size_t distance = variant_distance(&asker->step.build, build->step.build.variant);

		distance += vertex_matches(build, leaf->spec, asker) ? 0 : OWN_SPEC;
		vec_each (other, &demands->specs)
			distance += vertex_matches(build, (*other)->spec, asker) ? 0 : OTHER_SPEC;
		vec_each (blocker, &demands->blockers)
			distance += vertex_matches(build, (*blocker)->spec, asker) ? OTHER_SPEC : 0;
		if (distance < least) {
			least = distance;
			nearest = build;
		}
	}
	return nearest;
}

static struct objection examine(void *context, const struct recipe *recipe)
{
	const struct question *question = context;
	struct resolver *resolver = question->resolver;
	const struct vertex *asker = resolver->vertex;
	const struct vertex *candidate = nearest_build(resolver, question->leaf, recipe);
	const struct demands *demands = demands_for(resolver, question->leaf);

	vec_each (blocker, &demands->blockers)
		if (at_same_time(resolver, *blocker, question->leaf) &&
		    vertex_matches(candidate, (*blocker)->spec, asker))
			return (struct objection){.reason = arena_printf(resolver->scratch,
			                                                 "is blocked by %s",
			                                                 (*blocker)->token)};
	if (question->jointly) {
		vec_each (other, &demands->specs) {
			const struct spec *spec = (*other)->spec;

			if ((!spec->slot || streq(spec->slot, recipe->slot)) &&
			    !vertex_matches(candidate, spec, asker))
				return (struct objection){.reason = "does not suit another spec"};
		}
	}

	struct objection objection =
		options_objection(resolver->scratch, recipe, candidate->step.build.choices,
	                          question->leaf->spec, asker->step.build.choices);

	vec_each (need, &question->leaf->spec->needs)
		if (objection.advice &&
		    (variant_varies_by(candidate->step.build.variant, need->name) ||
		     variant_varies_by(asker->step.build.variant, need->name)))
			objection.advice = arena_printf(
				resolver->scratch,
				"give %s a row with that choice under variants: in " CONFIG_NAME,
				recipe->file->package);
	return objection;
}

static struct vertex *first_match(const vertices *candidates, const struct node *leaf,
                                  struct resolver *resolver)
{
	struct question question = {resolver, leaf, false};

	vec_each (candidate, candidates)
		if ((*candidate)->step.build.workspace == resolver->catalog->workspace &&
		    vertex_matches(*candidate, leaf->spec, resolver->vertex) &&
		    (!resolver->graph->goal.no_deps ||
		     *candidate ==
		             nearest_build(resolver, leaf, (*candidate)->step.build.recipe)) &&
		    !examine(&question, (*candidate)->step.build.recipe).reason)
			return *candidate;
	return NULL;
}

static struct error *search_tree(struct resolver *resolver, const struct node *leaf,
                                 struct answer *answer)
{
	struct catalog *catalog = resolver->catalog;
	struct question question = {resolver, leaf, demands_for(resolver, leaf)->specs.n > 0};
	struct search search = {.package = leaf->spec->package,
	                        .spec = leaf->spec,
	                        .examine = examine,
	                        .context = &question};

	TRY(catalog_search(resolver->scratch, catalog, &search));
	if (!search.best && question.jointly) {
		question.jointly = false;
		TRY(catalog_search(resolver->scratch, catalog, &search));
	}
	*answer = (struct answer){MATCH_UNMET, .why_not = search.why_not, .advice = search.advice};
	if (search.best) {
		answer->vertex = nearest_build(resolver, leaf, search.best);
		answer->match = search.best->error ? MATCH_BROKEN : MATCH_IN_TREE;
	}
	return NULL;
}

static const char *provided_text(struct arena *arena, const struct provided *provided)
{
	return arena_printf(arena, "%s%s%s%s%s", provided->package, provided->version ? "-" : "",
	                    provided->version ? provided->version->text : "",
	                    provided->slot ? ":" : "", provided->slot ? provided->slot : "");
}

// A blocker stops a build only for what the host is sure to have.
static struct answer answer_blocker(struct resolver *resolver, const struct spec *spec)
{
	provisions all = config_provisions(resolver->graph->workspace->config, spec->package);

	vec_each (provided, &all)
		if ((provided->version || !spec->ranges.n) && (provided->slot || !spec->slot) &&
		    !spec->needs.n &&
		    spec_matches(spec, spec->category, spec->name, provided->version,
		                 provided->slot))
			return (struct answer){MATCH_UNMET,
			                       .why_not = arena_printf(
						       resolver->scratch, "the host provides %s",
						       provided_text(resolver->scratch, provided))};
	return (struct answer){.match = MATCH_ON_HOST};
}

static struct dependency need_of(const struct resolver *resolver, const struct node *leaf,
                                 enum host_standing standing)
{
	return (struct dependency){
		.package = leaf->spec->package,
		.slot = leaf->spec->slot,
		.source = SOURCE_HOST,
		.when = when_of(resolver, leaf),
		.for_builder =
			resolver->catalog->workspace != resolver->vertex->step.build.workspace,
		.leaf = leaf,
		.standing = standing,
	};
}

static struct answer answer_from_host(struct dependency need)
{
	return (struct answer){need.standing <= HOST_HAS       ? MATCH_AT_HAND
	                       : need.standing == HOST_ASSUMED ? MATCH_ON_HOST
	                                                       : MATCH_NOT_ON_HOST,
	                       .need = need};
}

// By all that the recipe says of its package.
static bool only_to_build(struct resolver *resolver, const struct node *leaf)
{
	unsigned when = when_of(resolver, leaf);

	vec_each (other, &demands_for(resolver, leaf)->specs)
		when |= when_of(resolver, *other);
	return when == WHEN_BUILD;
}

static void blame_host_too(struct resolver *resolver, const struct dependency *need,
                           struct answer *answer)
{
	struct graph *graph = resolver->graph;

	if (!graph->workspace->portable && host_may_serve(graph, need->leaf->spec))
		vec_push(graph->arena, &graph->base_in_tree, need->leaf->spec->package);
	if (answer->match == MATCH_UNMET && need->standing == HOST_UNSUITED)
		answer->why_not = arena_printf(resolver->scratch, "%s, and the host has version %s",
		                               answer->why_not, need->version->text);
}

static bool is_left_to_system(struct resolver *resolver, bool in_tree, struct dependency *need)
{
	struct graph *graph = resolver->graph;

	if (!graph->workspace->portable)
		return !in_tree;
	if (resolver->catalog->workspace->is_cross)
		return target_serves(graph, in_tree, need);
	return host_serves(graph, in_tree, only_to_build(resolver, need->leaf), need);
}

// With --portable the channels come before the host, also for the base system that a tree has.
static bool channels_serve(const struct resolver *resolver, bool in_tree, struct dependency *need)
{
	const struct graph *graph = resolver->graph;
	const struct spec *spec = need->leaf->spec;

	if (in_tree && !(graph->workspace->portable && host_may_serve(graph, spec)))
		return false;
	need->want = workspace_channel_name(graph->arena, graph->workspace, spec);
	if (!need->want ||
	    (graph->workspace->portable && strv_has(&graph->goal.lacks, need->want))) {
		need->want = NULL;
		return false;
	}
	need->source = SOURCE_CHANNEL;
	need->standing = HOST_HAS;
	return true;
}

static struct error *answer_from_tree(struct resolver *resolver, const struct node *leaf,
                                      struct answer *answer)
{
	struct graph *graph = resolver->graph;
	provisions declared = config_provisions(graph->workspace->config, leaf->spec->package);
	struct dependency need = need_of(resolver, leaf, HOST_ASSUMED);
	bool no_deps = graph->goal.no_deps;
	recipe_files versions = {0};
	struct vertex *target = NULL;

	if (no_deps) {
		vertices targets = graph_versions(graph, leaf->spec->package);

		target = first_match(&targets, leaf, resolver);
	} else {
		TRY(catalog_versions(resolver->catalog, leaf->spec->package, &versions));
	}
	if (!no_deps && !versions.n && declared.n) {
		*answer = (struct answer){
			MATCH_UNMET,
			.why_not = arena_printf(resolver->scratch,
		                                "the tree lacks it, and the host provides only %s",
		                                provided_text(resolver->scratch, &declared.v[0]))};
		return NULL;
	}

	bool in_tree = target || versions.n;

	if (channels_serve(resolver, in_tree, &need) ||
	    is_left_to_system(resolver, in_tree, &need)) {
		*answer = answer_from_host(need);
		// No channel has been asked yet, so an alternative that the tree has is safer.
		if (need.source == SOURCE_CHANNEL && !graph->workspace->portable)
			answer->match = MATCH_ON_HOST;
	} else if (target) {
		*answer = (struct answer){MATCH_IN_TREE, target};
	} else {
		TRY(search_tree(resolver, leaf, answer));
		blame_host_too(resolver, &need, answer);
	}
	return NULL;
}

static struct error *answer_leaf(struct resolver *resolver, const struct node *leaf,
                                 struct answer *answer)
{
	const struct vertex *self = resolver->vertex;
	unsigned needs = when_of(resolver, leaf);

	*answer = (struct answer){.match = MATCH_AT_HAND};
	if (!needs || workspace_is_account(resolver->graph->workspace, leaf->spec->package))
		return NULL;
	if (leaf->spec->blocker) {
		*answer = answer_blocker(resolver, leaf->spec);
		return NULL;
	}
	// Exlibs give their dependencies to the very package that they name, too.
	if (!(needs & WHEN_BUILD) && vertex_matches(self, leaf->spec, self))
		return NULL;
	if (config_provides(resolver->graph->workspace->config, leaf->spec)) {
		*answer = answer_from_host(need_of(resolver, leaf, HOST_PROVIDED));
		return NULL;
	}
	answer->vertex = first_match(&demands_for(resolver, leaf)->chosen, leaf, resolver);
	return answer->vertex ? NULL : answer_from_tree(resolver, leaf, answer);
}

// Weighs a leaf or a group without choosing anything. For a ||, *best is the alternative to take.
static struct error *weigh(struct resolver *resolver, const struct node *node,
                           struct answer *answer, const struct node **best)
{
	strv reasons = {0};

	*best = node;
	if (node->kind == NODE_LEAF)
		return answer_leaf(resolver, node, answer);
	vec_each (child, &node->children) {
		struct answer own;
		const struct node *inner;

		TRY(weigh(resolver, *child, &own, &inner));
		if (own.match == MATCH_UNMET)
			vec_push(resolver->scratch, &reasons,
			         arena_printf(resolver->scratch, "for %s, %s",
			                      expression_print(resolver->scratch, *child),
			                      own.why_not));
		if (*best == node || (node->kind == NODE_ANY ? own.match < answer->match
		                                             : own.match > answer->match)) {
			*answer = own;
			*best = *child;
		}
	}
	answer->why_not = strv_join(resolver->scratch, &reasons, "; ");
	return NULL;
}

static void fail(struct resolver *resolver, const struct node *node, const struct answer *answer)
{
	struct error *error = error_new(
		"cannot satisfy %s -> %s: %s", vertex_path(resolver->scratch, resolver->vertex),
		node->kind == NODE_LEAF ? node->token : expression_print(resolver->scratch, node),
		answer->why_not);

	if (answer->advice)
		error = error_advise(error, "%s", answer->advice);
	else if (!node->negated)
		error = error_advise(error, "add a recipe that matches, or say what the host has "
		                            "under provided: in " CONFIG_NAME);
	vertex_fail(resolver->graph, resolver->vertex, node, error);
}

static void take_leaf(struct resolver *resolver, const struct node *leaf,
                      const struct answer *answer)
{
	struct arena *arena = resolver->graph->arena;
	struct vertex *vertex = resolver->vertex;
	struct edge edge = {answer->vertex, leaf, when_of(resolver, leaf)};

	if (leaf->spec->blocker) {
		if (edge.when)
			vec_push(arena, &vertex->blockers, edge);
	} else if (answer->vertex) {
		struct dependency need = need_of(resolver, leaf, HOST_ASSUMED);

		need.source = SOURCE_TREE;
		need.build = &edge.to->step.build;
		need.binds_variant = edge.binds_variant = edge_binds_variant(vertex, &edge);
		need.slot = need.build->recipe->slot;
		need.version = need.build->recipe->file->version;
		vec_push(arena, &vertex->edges, edge);
		vec_push(arena, &vertex->step.needs, need);
		vec_push(resolver->scratch, &demands_for(resolver, leaf)->chosen, answer->vertex);
	} else if (answer->need.leaf) {
		vec_push(arena, &vertex->step.needs, answer->need);
	}
}

static struct error *take(struct resolver *resolver, const struct node *node)
{
	struct answer answer = {0};
	const struct node *best;

	if (node->kind == NODE_ALL) {
		vec_each (child, &node->children)
			TRY(take(resolver, *child));
		return NULL;
	}
	TRY(weigh(resolver, node, &answer, &best));
	if (answer.match == MATCH_UNMET)
		fail(resolver, node, &answer);
	else if (node->kind == NODE_LEAF)
		take_leaf(resolver, node, &answer);
	else if (best != node)
		TRY(take(resolver, best));
	return NULL;
}

// Those with the least freedom choose first, and the others then find their choice at hand.
enum pass {
	PASS_SLOT,
	PASS_SPEC,
	PASS_ANY,
	PASS_COUNT
};

static enum pass pass_of(const struct node *node)
{
	if (node->kind != NODE_LEAF)
		return PASS_ANY;
	return node->spec->slot ? PASS_SLOT : PASS_SPEC;
}

static struct error *resolve_from(struct graph *graph, struct catalog *catalog,
                                  struct vertex *vertex)
{
	autoarena struct arena scratch = {0};
	struct resolver resolver = {graph, catalog, vertex, &scratch};
	struct step *step = &vertex->step;
	nodes active = expression_active(&scratch, step->build.recipe->dependencies,
	                                 choices_enabled, step->build.choices);

	vec_each (node, &active) {
		if ((*node)->kind != NODE_LEAF || !when_of(&resolver, *node))
			continue;

		struct demands *demands = demands_for(&resolver, *node);

		vec_push(&scratch, (*node)->spec->blocker ? &demands->blockers : &demands->specs,
		         *node);
	}
	for (enum pass pass = 0; pass < PASS_COUNT; pass++)
		vec_each (node, &active)
			if (!step->error && pass_of(*node) == pass)
				TRY(take(&resolver, *node));
	return NULL;
}

struct error *graph_resolve(struct graph *graph, struct vertex *vertex)
{
	struct step *step = &vertex->step;

	if (step->build.workspace->is_cross || !graph->workspace->is_cross)
		TRY(resolve_from(graph, &graph->catalog, vertex));
	if (graph->workspace->is_cross)
		TRY(resolve_from(graph, &graph->builder, vertex));
	// Nothing is built for the sake of what cannot be built.
	if (step->error)
		vertex->edges.n = vertex->blockers.n = step->needs.n = 0;
	else if (graph->host)
		graph_answer_queries(graph, vertex);
	return NULL;
}
