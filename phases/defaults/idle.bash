# SPDX-License-Identifier: GPL-2.0-or-later
# The phases whose default does nothing.

default_pkg_pretend() { __ex_only_in pkg_pretend; }
default_src_fetch_extra() { __ex_only_in src_fetch_extra; }
default_pkg_setup() { __ex_only_in pkg_setup; }
default_src_test_expensive() { __ex_only_in src_test_expensive; }
default_pkg_verify() { __ex_only_in pkg_verify; }
default_pkg_preinst() { __ex_only_in pkg_preinst; }
default_pkg_postinst() { __ex_only_in pkg_postinst; }
default_pkg_prerm() { __ex_only_in pkg_prerm; }
default_pkg_postrm() { __ex_only_in pkg_postrm; }
default_pkg_info() { __ex_only_in pkg_info; }
