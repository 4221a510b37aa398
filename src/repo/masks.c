// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/masks.h"

#include "repo/conf.h"
#include "syntax/expression.h"
#include "util/file.h"
#include "util/path.h"

#define MASK_FILE "metadata/repository_mask.conf"

// Turns rising offsets into lines in one pass.
struct cursor {
	const char *text;
	size_t offset;
	struct place place;
};

static struct place place_at(struct cursor *cursor, size_t offset)
{
	for (; cursor->offset < offset && cursor->text[cursor->offset]; cursor->offset++)
		cursor->place.line += cursor->text[cursor->offset] == '\n';
	return cursor->place;
}

// Trees annotate a group of masks both with and without the '*'.
static const char *annotation_around(const struct node *node, const char *key)
{
	const char *value = NULL;

	for (; node && !value; node = node->parent)
		value = node_annotation(node, key);
	return value;
}

static struct error *add_mask(struct arena *arena, const struct node *node, struct place place,
                              struct masks *masks)
{
	struct spec *spec;

	if (node->kind != NODE_LEAF)
		return error_at(place, "'%s' cannot stand among masks", node->token);
	if (!strchr(node->token, '/'))
		return error_advise(
			error_at(place, "'%s' stands where a package should", node->token),
			"write cat/pkg, and a reason in [[ description = [ ... ] ]]");
	TRY(error_locate(spec_parse_pattern(arena, node->token, &spec), place));

	const char *key = spec->name ? spec->name : "*";
	mask_list *list = map_get(&masks->by_name, key);

	if (!list) {
		list = arena_new(arena, mask_list);
		map_put(arena, &masks->by_name, key, list);
	}
	vec_push(arena, list,
	         (struct mask){spec, annotation_around(node, "token"),
	                       annotation_around(node, "description"), place});
	return NULL;
}

struct error *masks_parse(struct arena *arena, const char *file, const char *text,
                          struct masks *masks)
{
	struct cursor cursor = {text, 0, {file, 1}};
	struct node *root;
	size_t offset = 0;
	autoarena struct arena scratch = {0};
	conf_lines lines;

	TRY(conf_parse_checked(&scratch, file, text, &lines));

	struct error *error = expression_parse(arena, GRAMMAR_WORDS, text, &root, &offset);

	if (error)
		return error_locate(error, place_at(&cursor, offset));

	nodes all = expression_nodes(arena, root);

	vec_each (node, &all)
		if ((*node)->kind != NODE_ALL)
			TRY(add_mask(arena, *node, place_at(&cursor, (*node)->offset), masks));
	return NULL;
}

struct error *masks_read(struct arena *arena, const struct workspace *workspace,
                         struct masks *masks)
{
	vec_each (tree, &workspace->trees) {
		const char *root = (*tree)->root, *text;

		TRY(file_read_text(arena, root, MASK_FILE, &text));
		if (text)
			TRY(masks_parse(arena, path_join(arena, root, MASK_FILE), text, masks));
	}
	return NULL;
}

static const struct mask *find_in(const mask_list *list, const struct recipe_file *file,
                                  const char *slot)
{
	for (size_t i = 0; list && i < list->n; i++) {
		const struct spec *spec = list->v[i].spec;

		if ((slot || !spec->slot) && recipe_file_matches(file, slot, spec))
			return &list->v[i];
	}
	return NULL;
}

const struct mask *masks_find(const struct masks *masks, const struct recipe_file *file,
                              const char *slot)
{
	const struct mask *mask = find_in(map_get(&masks->by_name, file->name), file, slot);

	return mask ? mask : find_in(map_get(&masks->by_name, "*"), file, slot);
}
