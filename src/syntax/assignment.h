// SPDX-License-Identifier: GPL-2.0-or-later
// Finding where the text of a recipe sets a variable, for messages.
#pragma once

// The line, as near as its text tells, at which a file sets a variable so that it holds `token`.
// The token may be NULL. 0 if there is none.
unsigned assignment_line(const char *text, const char *variable, const char *token);
