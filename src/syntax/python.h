// SPDX-License-Identifier: GPL-2.0-or-later
// What can be told of Python source without running it.
#pragma once

#include "util/vec.h"

#define PYTHON_IDENTIFIER LETTERS DIGITS "_"

// The start of the next statement's line: strings, brackets and backslashes carry one on.
NEVER_NULL const char *python_next_line(const char *at);
// Whether the statement on this line is a string alone.
bool python_is_docstring(const char *line);
// The first line before which a statement may be put: past the docstring and `from __future__`.
NEVER_NULL const char *python_body(const char *source);
// The public functions, classes and methods that a Python source defines, such as "Class.method".
strv python_definitions(struct arena *arena, const char *source);
