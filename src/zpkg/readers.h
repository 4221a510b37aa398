// SPDX-License-Identifier: GPL-2.0-or-later
// The four zpkg files as values. Each reader takes decoded text, touches no file, and leaves out
// the lines that it reports.
#pragma once

#include "zpkg/sections.h"

#define DEPENDENCIES_CFG "DEPENDENCIES.cfg"
#define PACKAGE_CFG "PACKAGE.cfg"
#define PUBLICATION_CFG "PUBLICATION.cfg"
#define SETUP_CFG "SETUP.cfg"

bool is_cfg_name(const char *name);
bool is_identifier(const char *text);

// DEPENDENCIES.cfg
struct needs {
	cfg_values imports, features;
};

// Appends to what is there.
void needs_read(struct problems *problems, const char *text, const char *file, struct needs *needs);

// PACKAGE.cfg
struct inclusion {
	const char *destination; // NULL in the one-word form: each match keeps its path
	struct cfg_value source;
	bool is_url; // only in <load>
};

typedef VEC(struct inclusion) inclusions;

struct construction {
	inclusions load, collection, distribution;
	cfg_values exclusions;
};

struct construction construction_read(struct problems *problems, const char *text,
                                      const char *file);

// PUBLICATION.cfg
struct publication_key {
	const char *name;     // as PKG-INFO spells it
	const char *argument; // of setup(), or NULL
	bool repeats;
};

struct publication_field {
	const struct publication_key *key;
	struct cfg_value value; // one line, but for the description
};

struct publication {
	VEC(struct publication_field) fields;
	bool application;
};

struct publication publication_read(struct problems *problems, const char *text, const char *file);
// "" if it is not given.
NEVER_NULL const char *publication_value(const struct publication *publication, const char *key);

// SETUP.cfg
struct extension {
	struct cfg_value name;
	cfg_values sources, depends_on;
	strv defines; // each NAME=value
	strv undefines;
	const char *language; // "c", "c++" or ""
};

struct setup {
	cfg_values documentation, scripts, headers;
	VEC(struct extension) extensions;
};

struct setup setup_read(struct problems *problems, const char *text, const char *file);
