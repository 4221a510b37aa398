// SPDX-License-Identifier: GPL-2.0-or-later
#include "cache/key.h"

#include "util/map.h"
#include "util/str.h"

enum {
	MOST_CHANGES_NAMED = 4
};

void key_add(struct arena *arena, key_parts *key, const char *name, const char *value)
{
	vec_push(arena, key, (struct key_part){name, value});
}

void key_add_hash(struct arena *arena, key_parts *key, const char *name, struct sha256 hash)
{
	key_add(arena, key, name, arena_strdup(arena, hash.hex));
}

void key_extend(struct arena *arena, key_parts *key, const key_parts *more)
{
	vec_each (part, more)
		vec_push(arena, key, *part);
}

bool key_hash(const key_parts *key, struct sha256 *hash)
{
	autohasher struct hasher hasher = {0};

	hasher_start(&hasher, HASH_SHA256);
	vec_each (part, key) {
		if (!part->value)
			return false;
		hasher_add_field(&hasher, part->name);
		hasher_add_field(&hasher, part->value);
	}
	hasher_finish(&hasher, hash->hex);
	return true;
}

// Such as "+ssl -doc".
static const char *word_changes(struct arena *arena, const char *before, const char *now)
{
	strv old_words = strv_words(arena, before), new_words = strv_words(arena, now);
	strv changes = {0};

	vec_each (word, &new_words)
		if (!strv_has(&old_words, *word))
			vec_push(arena, &changes, arena_printf(arena, "+%s", *word));
	vec_each (word, &old_words)
		if (!strv_has(&new_words, *word))
			vec_push(arena, &changes, arena_printf(arena, "-%s", *word));
	return strv_join(arena, &changes, " ");
}

// `before` or `now` is NULL for a part that came or went.
static const char *describe(struct arena *arena, const char *name, const char *before,
                            const char *now)
{
	if (streq(name, PART_TAINT))
		return before ? arena_printf(arena, "the last build %s", before)
		              : arena_printf(arena, "this build %s", now);
	if (!before || !now)
		return arena_printf(arena, "%s %s", name, now ? "is new" : "is gone");
	if (streq(name, PART_OPTIONS) || streq(name, PART_SETTINGS))
		return arena_printf(arena, "%s changed (%s)", name,
		                    word_changes(arena, before, now));
	return arena_printf(arena, "%s changed", name);
}

static const char *summarise(struct arena *arena, strv changes)
{
	if (changes.n > MOST_CHANGES_NAMED + 1) {
		changes.v[MOST_CHANGES_NAMED] =
			arena_printf(arena, "and %zu more", changes.n - MOST_CHANGES_NAMED);
		changes.n = MOST_CHANGES_NAMED + 1;
	}
	return strv_join(arena, &changes, "; ");
}

const char *key_explain(struct arena *arena, const key_parts *earlier, const key_parts *key,
                        bool whole)
{
	autoarena struct arena scratch = {0};
	struct map unmatched = {0};
	strv changes = {0};
	const char *fallback = NULL;

	vec_each (part, earlier)
		map_put(&scratch, &unmatched, part->name, part->value);
	vec_each (part, key) {
		const char *before = map_get(&unmatched, part->name);

		map_put(&scratch, &unmatched, part->name, NULL);
		if (!part->value || (before && streq(before, part->value)))
			continue;

		const char *change = describe(&scratch, part->name, before, part->value);

		// Another part usually says which file it was.
		if (streq(part->name, PART_METADATA))
			fallback = change;
		else
			vec_push(&scratch, &changes, change);
	}
	map_each (entry, &unmatched)
		if (entry->value && (whole || !starts_with(entry->key, PART_DEPENDENCY)))
			vec_push(&scratch, &changes,
			         describe(&scratch, entry->key, entry->value, NULL));
	if (!changes.n && !fallback)
		return NULL;
	return arena_strdup(arena, changes.n ? summarise(&scratch, changes) : fallback);
}
