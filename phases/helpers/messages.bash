# SPDX-License-Identifier: GPL-2.0-or-later
# Messages for the log. exbuild also shows those of elog and ewarn to the person who runs it.

__ex_print() {
    local IFS=' '
    printf '%s %b\n' "$1" "${*:2}"
}

einfo() {
    __ex_print ' *' "$@"
}

einfon() {
    printf ' * %b' "$*"
}

elog() {
    __ex_print ' *' "$@"
    __ex send note "$*"
}

ewarn() {
    __ex_print ' * warning:' "$@" >&2
    __ex send warning "$*"
}

eerror() {
    __ex_print ' * error:' "$@" >&2
}

ebegin() {
    __ex_print ' *' "$@" ...
}

eend() { __ex_end eerror "$@"; }
ewend() { __ex_end ewarn "$@"; }

# __ex_end REPORTER [STATUS [MESSAGE]...]
__ex_end() {
    local status=${2:-0}
    if [[ ${status} == 0 ]]; then
        echo ' [ ok ]'
    else
        [[ -z ${*:3} ]] || "$1" "${@:3}"
        echo ' [ !! ]'
    fi
    return "${status}"
}

# Names files that explain a failure. The work folder is kept then, so they are too.
exlogfailure() {
    __ex_print ' * after a failure, see:' "$@"
}
