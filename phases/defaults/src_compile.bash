# SPDX-License-Identifier: GPL-2.0-or-later
# Runs emake, if there is a makefile.

default_src_compile() {
    __ex_only_in src_compile
    __ex_check_parameters
    ! __ex_has_makefile || emake "${DEFAULT_SRC_COMPILE_PARAMS[@]}"
}
