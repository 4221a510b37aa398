# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the target install, if there is a makefile, and installs the documentation.

default_src_install() {
    __ex_only_in src_install
    __ex_check_parameters
    if __ex_has_makefile; then
        emake -j1 DESTDIR="${IMAGE}" "${DEFAULT_SRC_INSTALL_PARAMS[@]}" install || return
    elif [[ -n ${ARCHIVES} && " ${__ex_defined[*]} " != *' src_compile '* ]] &&
        [[ -f Makefile.am || " ${__ex_defined[*]} " != *' src_install '* ]]; then
        __ex send finding nothing-built '' 'its sources have no makefile, so nothing was built or installed' \
            'require the exlib for its build system, or write src_install' ''
    fi
    emagicdocs
}
