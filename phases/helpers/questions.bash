# SPDX-License-Identifier: GPL-2.0-or-later
# Questions about the host, the options, lists and other packages.

exhost() {
    case $1 in
        --build | --target) echo "${CHOST}" ;;
        --tool-prefix) [[ -n ${__ex_verifying} ]] && echo || echo "${CHOST}-" ;;
        --is-native) [[ $2 == -q || $2 == --quiet ]] || echo 0 ;;
        --host) die "exhost --host is banned; use exhost --target" ;;
        *) die "exhost does not know '$1'; use --build, --target, --tool-prefix or --is-native" ;;
    esac
}

canonicalise() {
    (($#)) || die "canonicalise takes at least one path"
    readlink -f -- "$@"
}

# The options that the recipe may ask about, each "on" or "off".
declare -gA __ex_options

optionq() {
    (($# == 1)) || die "optionq takes exactly one argument"
    [[ -n ${__ex_phase} ]] || die "option '$1' must not be asked about in global scope"

    local name=${1#!}
    case ${__ex_options[${name:-?}]} in
        on) [[ $1 != '!'* ]] ;;
        off) [[ $1 == '!'* ]] ;;
        *)
            # An exlib may ask about a part that this package does not have.
            [[ ${name} == parts:* ]] || die "option '${name}' is not listed in MYOPTIONS"
            [[ $1 == '!'* ]]
            ;;
    esac
}

# __ex_answer STATUS [IF YES] [IF NO]
__ex_answer() {
    local text=$2
    (($1 == 0)) || text=$3
    [[ -z ${text} ]] || printf '%s\n' "${text}"
    return "$1"
}

option() {
    (($# <= 3)) || die "option takes at most three arguments"
    optionq "$1"
    __ex_answer $? "$2" "$3"
}

optionfmt() {
    local name=${1#!}
    printf '%s\n' "${name#*:}"
}

optionv() {
    optionq "$1" && optionfmt "$1"
}

# __ex_switch ON OFF OPTION [NAME] [VALUE]
__ex_switch() {
    local name=${3#!}
    name=${4:-${name#*:}}
    option "$3" "--$1-${name}${5+=$5}" "--$2-${name}"
}

option_enable() {
    __ex_switch enable disable "$@"
}

option_with() {
    __ex_switch with without "$@"
}

expecting_tests() {
    local kind=any
    case $1 in --any | --recommended | --expensive)
        kind=${1#--}
        shift
        ;;
    esac
    (($# <= 2)) || die "expecting_tests takes at most three arguments"
    illegal_in_global_scope
    [[ " ${__ex_tests} " == *" ${kind} "* ]]
    __ex_answer $? "$1" "$2"
}

# The list's items are split into words too, and may be globs.
hasq() {
    local wanted=$1 item
    shift
    # shellcheck disable=SC2068
    for item in $@; do
        [[ ${item} != "${wanted}" ]] || return 0
    done
    return 1
}

has() {
    hasq "$@"
}

hasv() {
    hasq "$@" && printf '%s\n' "$1"
}

# __ex_find_package [--root | --slash] SPEC: sets __ex_found.
__ex_find_package() {
    [[ -n ${__ex_phase} ]] || die "${FUNCNAME[1]} must not be called in global scope"
    (($# != 2)) || [[ $1 != --root && $1 != --slash ]] || shift
    (($# == 1)) || die "${FUNCNAME[1]} takes one spec, after an optional --root or --slash"
    __ex match __ex_found "$1" "${__ex_installed[@]}" || die "${FUNCNAME[1]}: ${__ex_error}"
    __ex send asked "$1"
    [[ -n ${__ex_found} ]]
}

has_version() {
    local __ex_found
    __ex_find_package "$@"
}

best_version() {
    local __ex_found
    __ex_find_package "$@" && printf '%s\n' "${__ex_found}"
}
