// SPDX-License-Identifier: GPL-2.0-or-later
// Growing arrays in an arena, and lists of strings.
#pragma once

#include "util/arena.h"

// A vector starts as {0}. Pushing may move its elements.
#define VEC(type)                    \
	struct {                     \
		__typeof__(type) *v; \
		size_t n, capacity;  \
	}

NEVER_NULL void *vec_make_room(struct arena *arena, void *elements, size_t count, size_t *capacity,
                               size_t size);

// The value is evaluated first, so it may itself read the vector or push to it.
#define vec_push(arena, vec, ...)                                                                  \
	do {                                                                                       \
		__typeof__(vec) vec_ = (vec);                                                      \
		__typeof__(*vec_->v) value_ = (__VA_ARGS__);                                       \
		vec_->v =                                                                          \
			vec_make_room(arena, vec_->v, vec_->n, &vec_->capacity, sizeof(*vec_->v)); \
		vec_->v[vec_->n++] = value_;                                                       \
	} while (0)

// Loops with `item` pointing to each element.
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name to declare.
#define vec_each(item, vec) \
	for (__typeof__(*(vec)->v) *item = (vec)->v; item && item < (vec)->v + (vec)->n; item++)
// NOLINTEND(bugprone-macro-parentheses)

#define vec_sort(vec, compare)                                                 \
	do {                                                                   \
		if ((vec)->n > 1)                                              \
			qsort((vec)->v, (vec)->n, sizeof(*(vec)->v), compare); \
	} while (0)

typedef VEC(const char *) strv;

bool strv_has(const strv *list, const char *text);
void strv_add_once(struct arena *arena, strv *list, const char *text);
void strv_extend(struct arena *arena, strv *list, const strv *more);
// Sorts by bytes.
void strv_sort(strv *list);
NEVER_NULL char *strv_join(struct arena *arena, const strv *list, const char *separator);
// Splits at each separator; empty pieces are kept.
strv strv_split(struct arena *arena, const char *text, char separator);
// Splits at white space. NULL has no words.
strv strv_words(struct arena *arena, const char *text);
// A copy that ends in NULL, for exec.
NEVER_NULL char **strv_argv(struct arena *arena, const strv *list);
