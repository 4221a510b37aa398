# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the target install, if there is a makefile, and installs the documentation.

default_src_install() {
    __ex_only_in src_install
    __ex_check_parameters
    if __ex_has_makefile; then
        emake -j1 DESTDIR="${IMAGE}" "${DEFAULT_SRC_INSTALL_PARAMS[@]}" install || return
    fi
    emagicdocs
}
