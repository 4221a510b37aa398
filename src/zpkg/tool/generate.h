// SPDX-License-Identifier: GPL-2.0-or-later
// The files that exbuild adds to a distribution: PKG-INFO, and what builds it.
#pragma once

#include "zpkg/distribution.h"

struct release {
	const char *name, *version; // the package's, as a recipe has them
	const char *templates;      // the folder
};

// Adds PKG-INFO, and setup.py or an application's configure, to the distribution's root.
MUST_CHECK struct error *generate_files(struct arena *arena, const struct release *release,
                                        struct distribution *distribution);
// The text of install.py, which builds and installs any distribution without setuptools.
MUST_CHECK struct error *generate_installer(struct arena *arena, const struct release *release,
                                            const struct distribution *distribution,
                                            const char **text);
