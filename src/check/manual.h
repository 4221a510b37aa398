// SPDX-License-Identifier: GPL-2.0-or-later
// The rules' own documentation, printed from their tables.
#pragma once

#include "check/rule.h"

// One line each.
void manual_list(void);
void manual_explain(const struct rule *rule);
void manual_json(const struct rule *rule);
// All of docs/reference/rules.md.
void manual_page(void);
