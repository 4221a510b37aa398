// SPDX-License-Identifier: GPL-2.0-or-later
// Looks up greetings in the installed data file.
#pragma once

// The path of the data file.
const char *greet_data_file(void);

// The greeting in a language such as "en", for the caller to free. NULL if there is none.
char *greet_lookup(const char *language);
