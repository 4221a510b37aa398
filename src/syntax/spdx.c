// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/spdx.h"

#include "util/str.h"

// A recipe says "or later" by listing the versions in a || group, so each name is that one only.
static const struct {
	const char *exherbo, *spdx;
} names[] = {
	{"AFL-3", "AFL-3.0"},
	{"AGPL-3", "AGPL-3.0-only"},
	{"Artistic", "Artistic-1.0-Perl"},
	{"BSD-0", "0BSD"},
	{"BSD-2", "BSD-2-Clause"},
	{"BSD-3", "BSD-3-Clause"},
	{"BSD-4", "BSD-4-Clause"},
	{"Boost-1.0", "BSL-1.0"},
	{"CC-Attribution-ShareAlike-2.5", "CC-BY-SA-2.5"},
	{"CC0", "CC0-1.0"},
	{"CCPL-Attribution-3.0", "CC-BY-3.0"},
	{"CCPL-Attribution-4.0", "CC-BY-4.0"},
	{"CCPL-Attribution-NonCommercial-2.0", "CC-BY-NC-2.0"},
	{"CCPL-Attribution-NonCommercial-3.0", "CC-BY-NC-3.0"},
	{"CCPL-Attribution-NonCommercial-4.0", "CC-BY-NC-4.0"},
	{"CCPL-Attribution-NonCommercial-ShareAlike-3.0", "CC-BY-NC-SA-3.0"},
	{"CCPL-Attribution-ShareAlike-2.0", "CC-BY-SA-2.0"},
	{"CCPL-Attribution-ShareAlike-3.0", "CC-BY-SA-3.0"},
	{"CCPL-Attribution-ShareAlike-4.0", "CC-BY-SA-4.0"},
	{"ClarifiedArtistic", "ClArtistic"},
	{"FDL-1.1", "GFDL-1.1-only"},
	{"FDL-1.2", "GFDL-1.2-only"},
	{"FDL-1.3", "GFDL-1.3-only"},
	{"FIPL-1.0", "FreeImage"},
	{"GPL-1", "GPL-1.0-only"},
	{"GPL-2", "GPL-2.0-only"},
	{"GPL-3", "GPL-3.0-only"},
	{"Jasper-2.0", "JasPer-2.0"},
	{"LGPL-2", "LGPL-2.0-only"},
	{"LGPL-2.1", "LGPL-2.1-only"},
	{"LGPL-3", "LGPL-3.0-only"},
	{"OpenLDAP-2.8", "OLDAP-2.8"},
	{"PHP-3", "PHP-3.0"},
	{"PSF-2.2", "Python-2.0"},
	{"UoI-NCSA", "NCSA"},
	{"WTFPL-2", "WTFPL"},
	{"ZLIB", "Zlib"},
	{"libpng", "Libpng"},
	{"openssl", "OpenSSL"},
	{"tcp_wrappers", "TCP-wrappers"},
	{"vim", "Vim"},
};

const char *spdx_name(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (streq(names[i].exherbo, name))
			return names[i].spdx;
	return name;
}

bool spdx_knows(const char *name)
{
	static const char alike[] =
		"AFL-2.1 Apache-1.1 Apache-2.0 Artistic-2.0 CDDL-1.0 CPL-1.0 EPL-1.0 EPL-2.0 FTL "
		"IJG IPL-1.0 ISC ImageMagick Info-ZIP MIT MPL-1.1 MPL-2.0 MirOS OFL-1.0 OFL-1.1 "
		"PostgreSQL Sendmail Unlicense X11 ZPL-2.1";

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (streq(names[i].spdx, name))
			return true;
	return has_word(alike, name);
}
