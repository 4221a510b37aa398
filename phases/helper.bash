# SPDX-License-Identifier: GPL-2.0-or-later
# Runs one helper as a program, for find -exec, xargs and makefiles. bin/ leads here.

# shellcheck source=library.bash
source "${EXBUILD_LIB}/phases/library.bash"

# libtool's configure only asks for the version.
strip() {
    [[ ${EXHERES_PHASE} != install || $* == @(-V|--version) ]] ||
        die_unless_nonfatal "strip was run in src_install; exbuild strips the image itself," \
            "so turn it off in the build system, such as with STRIP=true or without install -s" ||
        return
    exec "${EXBUILD_STRIP:?strip is not installed}" "$@"
}

# In the second build of --portable, gcc finds these through COMPILER_PATH. They see the -D flags
# that a makefile has made itself.
cc1() { __ex_compile cc1 "$@"; }
cc1plus() { __ex_compile cc1plus "$@"; }

__ex_compile() {
    local __ex_arguments __ex_compiling=yes
    unset COMPILER_PATH
    __ex_follow_prefix "${@:2}"
    exec "$("${COLLECT_GCC:-gcc}" -print-prog-name="$1")" "${__ex_arguments[@]}"
}

"$@"
