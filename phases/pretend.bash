# SPDX-License-Identifier: GPL-2.0-or-later
# pkg_pretend before its dependencies are built. A check that needs them would fail for no reason,
# so the phase ends at the first command that could look at a file or a package.

# The trap for DEBUG.
__ex_stop_before_looking() {
    set -- "${BASH_COMMAND}"
    # The trap runs for a call, and once more on entering the function.
    [[ $1 != "${__ex_last_command}" ]] || return 0
    __ex_last_command=$1
    # A helper is judged by its name, where the recipe calls it.
    [[ ${BASH_SOURCE[1]} != "${EXBUILD_LIB}"/phases/* ]] || return 0
    # In a subshell, so that the recipe keeps its BASH_REMATCH.
    (__ex_is_self_contained "$1") && return 0
    __ex send finished
    __ex_abort
}

__ex_is_self_contained() {
    local name=${1%%[[:space:]]*} file
    local assignment=$'^[[:alnum:]_]+\\+?=("[^"]*"|\'[^\']*\'|\\(.*\\)|[^[:space:]]*)$'
    local file_test='[[:space:]]-([a-hkprsuwxGLNOS]|nt|ot|ef)[[:space:]]' glob='/[^[:space:]]*[*?[]'

    [[ $1 != *\$\(\<* ]] || return
    case ${name} in
        die | eerror | ewarn | elog | einfo) return 0 ;;
        '[[' | '[' | test) [[ ! $1 =~ ${file_test} ]] ;;
        option | option[qv] | optionfmt | expecting_tests | has | has[qv] | ever | exhost | exparam) ;;
        '(('* | case | for | local | echo | printf | return | shift | break | continue) ;;
        __ex_only_in | default | true | false | :) ;;
        *)
            # The commands in a function of the recipe's are judged in their turn.
            __ex file-of file "${name}"
            [[ $1 =~ ${assignment} || (-n ${file} && ${file} != "${EXBUILD_LIB}"/phases/*) ]]
            ;;
    esac && [[ ! $1 =~ ${glob} ]]
}
