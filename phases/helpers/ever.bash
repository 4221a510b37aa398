# SPDX-License-Identifier: GPL-2.0-or-later
# ever: taking versions apart. The builtin gives the parts, each with its separator: 1 .2 b _rc1.

ever() {
    local action=$1 needed=0 version=${PV} parts result=
    shift
    case ${action} in
        split | split_all | major | remainder | delete_all | is_scm) ;;
        range | replace_all | delete) needed=1 ;;
        at_least) needed=1 version=${PVR} ;;
        replace) needed=2 ;;
        *) die "ever does not know '${action}'" ;;
    esac
    (($# == needed || $# == needed + 1)) ||
        die "ever ${action} takes ${needed} arguments and an optional version, but got $#"
    (($# == needed)) || [[ -z ${!#} ]] || version=${!#}
    __ex version-parts parts "${version}" || die "ever ${action}: ${__ex_error}"

    case ${action} in
        at_least)
            __ex version-order result "${version}" "$1" || die "ever at_least: ${__ex_error}"
            ((result >= 0))
            return
            ;;
        is_scm)
            __ex version-scm result "${version}"
            [[ -n ${result} ]]
            return
            ;;
        split) __ex_ever_split '' ;;
        split_all) __ex_ever_split all ;;
        major) __ex_ever_range 1 ;;
        remainder) __ex_ever_range 2- ;;
        range) __ex_ever_range "$1" ;;
        replace) __ex_ever_replace "$1" "$2" ;;
        delete) __ex_ever_replace "$1" '' ;;
        replace_all) __ex_ever_replace '*' "$1" ;;
        delete_all) __ex_ever_replace '*' '' ;;
    esac
    [[ -z ${result} ]] || printf '%s\n' "${result}"
}

__ex_ever_split() {
    local part
    for part in "${parts[@]}"; do
        [[ -z $1 || ${part} != [._-]* ]] || result+=" ${part:0:1}"
        result+=" ${part#[._-]}"
    done
    result=${result# }
}

__ex_ever_range() {
    [[ $1 =~ ^([0-9]+|[0-9]*-[0-9]*)$ ]] || die "ever range takes N, N-, -N or N-M, not '$1'"

    local first=${1%-*} last=${1#*-} i
    first=$((10#${first:-1})) last=$((10#${last:-${#parts[@]}}))
    for ((i = first > 0 ? first : 1; i <= last && i <= ${#parts[@]}; i++)); do
        result+=${parts[i - 1]}
    done
    result=${result#[._-]}
}

# Replaces the Nth separator, the first of a kind, or with * every one.
__ex_ever_replace() {
    local which=$1 i
    [[ ${which} =~ ^([0-9]+|[._*-])$ ]] || die "ever ${action} takes a number or a separator, not '$1'"
    for i in "${!parts[@]}"; do
        if [[ ${parts[i]} == [._-]* ]] &&
            [[ ${which} == '*' || ${which} == "${i}" || ${which} == "${parts[i]:0:1}" ]]; then
            result+=$2${parts[i]:1}
            [[ ${which} == '*' ]] || which=
        else
            result+=${parts[i]}
        fi
    done
}
