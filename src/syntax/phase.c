// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/phase.h"

#include "util/str.h"

const struct phase phases[] = {
	{"pkg_pretend", PHASE_BUILD, true},        {"src_fetch_extra", PHASE_ALONE, true},
	{"pkg_setup", PHASE_BUILD, false},         {"src_unpack", PHASE_BUILD, true},
	{"src_prepare", PHASE_BUILD, true},        {"src_configure", PHASE_BUILD, true},
	{"src_compile", PHASE_BUILD, true},        {"src_test", PHASE_BUILD, true},
	{"src_test_expensive", PHASE_BUILD, true}, {"src_install", PHASE_BUILD, false},
	{"pkg_verify", PHASE_VERIFY, true},        {"pkg_preinst", PHASE_INSTALL, false},
	{"pkg_postinst", PHASE_INSTALL, false},    {"pkg_prerm", PHASE_INSTALL, false},
	{"pkg_postrm", PHASE_INSTALL, false},      {"pkg_nofetch", PHASE_ALONE, true},
	{"pkg_info", PHASE_ALONE, false},          {"pkg_config", PHASE_ALONE, false},
	{"pkg_bad_options", PHASE_ALONE, false},   {0},
};

_Static_assert(ARRAY_SIZE(phases) - 1 <= MOST_PHASES, "too many phases for a set of bits");

const char *phase_short_name(const struct phase *phase)
{
	return strchr(phase->name, '_') + 1;
}

const struct phase *phase_find(const char *name)
{
	for (const struct phase *phase = phases; phase->name; phase++)
		if (streq(phase->name, name) || streq(phase_short_name(phase), name))
			return phase;
	return NULL;
}
