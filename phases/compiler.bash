# SPDX-License-Identifier: GPL-2.0-or-later
# Before a build for another machine than the host: asks the compiler whether it is for that one.

# Sets `answer` to the compiler's macros and its folders of headers.
__ex_ask_compiler() {
    local command
    __ex words command "${CC} ${CFLAGS}"
    answer=$(EXBUILD_SYSROOT='' "${command[@]}" -v -dM -E -include limits.h -x c /dev/null 2>&1) ||
        die "the compiler for ${EXBUILD_TARGET} does not work with CFLAGS='${CFLAGS}':" \
            "$(grep -m1 -e error -e 'not found' <<<"${answer}")"
}

# __ex_machine_macros has the macros that it must define, and after a ! those that it must not.
__ex_check_compiler() {
    local answer macro sign
    __ex_ask_compiler
    for macro in ${__ex_machine_macros}; do
        sign='!'
        [[ ${answer} != *"#define ${macro#!} "* ]] || sign=
        [[ ${macro} != "${sign}${macro#!}" ]] || continue
        [[ -z ${EXBUILD_CROSS} ]] || die "${CC} does not build for ${EXBUILD_TARGET} with CFLAGS='${CFLAGS}'"
        die "the profile's CHOST is ${CHOST}, but ${CC#"${CHOST}"-} does not build for that machine;" \
            "leave CHOST to exbuild, and cross-compile with --target"
    done
    # Debian's cross compilers end their search in the host's own folders.
    [[ -z ${EXBUILD_CROSS} || ${answer} != *$'\n /usr/include\n'* ]] || export EXBUILD_SYSROOT=/nonexistent
}

__ex_check_compiler
