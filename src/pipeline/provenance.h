// SPDX-License-Identifier: GPL-2.0-or-later
// What went into a build, as its packages record it. docs/reference/provenance.md lists the fields.
#pragma once

#include "cache/plan_keys.h"
#include "package/output.h"
#include "serial/json.h"

// It says nothing that the key, the result or the description of the package does not decide, so it
// is the same wherever and whenever the result is packed.
json_t *provenance_of(const struct plan_keys *keys, const struct step_key *key,
                      const dependency_list *needs, const struct build_facts *facts,
                      const struct output *output, const audit *findings);
// The same for a locked package in another format.
struct json_t *provenance_of_carried(const struct plan_keys *keys, const struct locked *package,
                                     const struct output *output);
