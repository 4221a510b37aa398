// SPDX-License-Identifier: GPL-2.0-or-later
// A distribution in a recipe's terms.
#pragma once

#include "zpkg/distribution.h"

// Maps SUMMARY, DESCRIPTION, HOMEPAGE, LICENCES and DEPENDENCIES to their text, which may be empty.
// `features` maps a feature to a spec; one that it lacks gets a warning.
struct map distribution_describe(struct problems *problems, const struct distribution *distribution,
                                 const struct map *features);
