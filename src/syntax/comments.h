// SPDX-License-Identifier: GPL-2.0-or-later
// Telling the comments of a text file from the rest, in the languages that packages install.
#pragma once

// Overwrites the comments with spaces, and with them Python's docstrings and Perl's POD. The
// language follows from the name, or from a `program` such as "perl" that runs the file.
void comments_blank(char *text, const char *name, const char *program);
