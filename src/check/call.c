// SPDX-License-Identifier: GPL-2.0-or-later
#include "check/call.h"

#include "util/str.h"

struct call call_of(const struct shell_command *command)
{
	struct call call = {.name = "", .offset = command->offset};
	vec_each (word, &command->words) {
		const char *value = word->value;
		if (streq(value, "edo") || streq(value, "nonfatal") || streq(value, "extool")) {
			call.guarded = true;
		} else if (!call.guarded || !starts_with(value, "--")) {
			call.name = value;
			call.offset = word->offset;
			call.arguments.v = word + 1;
			call.arguments.n = command->words.n - (size_t)(word + 1 - command->words.v);
			break;
		}
	}
	return call;
}
