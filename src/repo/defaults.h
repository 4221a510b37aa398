// SPDX-License-Identifier: GPL-2.0-or-later
// A profile's make.defaults: shell assignments that are read, and never run.
#pragma once

#include "util/error.h"
#include "util/map.h"

// Sets the variables, which ${NAME} and $NAME in the text also read. An unset one is empty, but
// for ${TEMP}: that stays as it is written, since only a build knows it.
MUST_CHECK struct error *defaults_parse(struct arena *arena, const char *file, const char *text,
                                        struct map *variables);
