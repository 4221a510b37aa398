# SPDX-License-Identifier: GPL-2.0-or-later
# The end of every install-time script: `bash SCRIPT PHASE PREFIX`. It needs no exbuild.

# Stands in for exbuild's builtin.
__ex() {
    case $1 in
        send | prefix-divert) ;;
        match) printf -v "$2" '' ;;
        version-parts) __ex_split_version "$2" "$3" ;;
        version-order) __ex_order_versions "$2" "$3" "$4" ;;
        version-scm)
            printf -v "$2" ''
            [[ ! ${3,,} =~ scm|^9999+([_-]r[0-9.]*)?$|r0*9999(\.|$) ]] || printf -v "$2" yes
            ;;
        *)
            __ex_error="this helper works only during the build"
            return 1
            ;;
    esac
}

# Versions are read and ordered as in version.c. tests/hooks.bats holds the two against each other.
__ex_split_version() {
    local -n __ex_list=$1
    local __ex_rest=$2 LC_ALL=C
    local __ex_part='^([._-]?((alpha|beta|pre|rc|try|p|r)[0-9]*|scm|[0-9]+)|[a-z])'
    local __ex_numbers='[0-9]+([._-][0-9]+)*' __ex_revision='([_-]?r([0-9]+(\.[0-9]+)*)?)?'
    local __ex_suffixes='([_-]?(alpha|beta|pre|rc|p)[0-9]*)*([_-]?try[0-9]*)?([_-]?scm)?'
    local __ex_whole="^(scm|${__ex_numbers}[a-z]?${__ex_suffixes})${__ex_revision}\$"
    __ex_list=() __ex_error="'$2' is not a version"
    [[ ${2,,} =~ ${__ex_whole} ]] || return
    # One letter after the numbers is a part by itself, and two start a suffix.
    if [[ ${2,,} =~ ^${__ex_numbers}([a-z].*) ]]; then
        [[ ${BASH_REMATCH[2]} == @([a-z]?([_-]*)|@(alpha|beta|pre|rc|try|scm|p[a-z])*) ]] || return
    fi
    while [[ ${__ex_rest,,} =~ ${__ex_part} ]]; do
        __ex_list+=("${__ex_rest:0:${#BASH_REMATCH[0]}}")
        __ex_rest=${__ex_rest:${#BASH_REMATCH[0]}}
    done
}

# Sets `key` to a text that sorts as the version does: for each part, a rank and a number. Without
# a revision it ends as with -r0, and the zeros that end a revision are left out.
__ex_version_key() {
    local pieces piece rank='' number length zeros='' i
    __ex_split_version pieces "${1,,}" || return
    key=
    for i in "${!pieces[@]}"; do
        piece=${pieces[i]} number=${pieces[i]##*[!0-9]}
        case ${rank}:${piece#[._-]} in
            f:*) ;;
            *:alpha*) rank=a ;;
            *:beta*) rank=b ;;
            *:pre*) rank=c ;;
            *:rc*) rank=d ;;
            *:r*) rank=f ;;
            *:p*) rank=g ;;
            *:try*) rank=h ;;
            *:scm) rank=l ;;
            ?*:0*) rank="j${number%%*(0)} " number= ;;
            *) rank=k ;;
        esac
        [[ ${piece} != [a-z] || ${pieces[i - 1]} != ?([._-])+([0-9]) || ${pieces[i + 1]} == [a-z]* ]] ||
            rank=i${piece}
        # The bare suffix of 1_rc-scm beats every number.
        [[ ${rank} != [a-h] || -n ${number} || ${pieces[i + 1]} != *scm ]] || rank+=z
        number=${number##*(0)}
        printf -v length %05d "${#number}"
        if [[ ${rank} == f && -z ${number} ]]; then
            zeros+=f${length}
        else
            key+=${zeros}${rank}${length}${number} zeros=
        fi
    done
    key+=e
}

__ex_order_versions() {
    local key first LC_ALL=C
    __ex_version_key "$2" && first=${key} && __ex_version_key "$3" || return
    if [[ ${first} == "${key}" ]]; then
        printf -v "$1" 0
    elif [[ ${first} > "${key}" ]]; then
        printf -v "$1" 1
    else
        printf -v "$1" %d -1
    fi
}

# ROOT is a folder of links that shows the flat prefix under the standard paths. A link must lead
# somewhere, so missing folders are made, and removed again if they stay empty.
__ex_show_prefix() {
    local name
    mkdir "${ROOT}" "${ROOT}usr" "${TEMP}" && ln -s "${EXPREFIX}" "${ROOT}usr/${CHOST}" || return
    for name in bin sbin lib libexec include share etc var opt; do
        [[ -e ${EXPREFIX}/${name} ]] || { mkdir "${EXPREFIX}/${name}" && __ex_made+=("${EXPREFIX}/${name}"); }
    done
    ln -s "${EXPREFIX}"/* "${ROOT}" && ln -s "${EXPREFIX}"/* "${ROOT}usr"
}

__ex_run_hook() {
    local __ex_made=() __ex_status=0 __ex_scratch __ex_new
    __ex_scratch=$(mktemp -d) || return
    __ex_phase=$1 EXHERES_PHASE=${1#*_} EXBUILD_LIB=/nonexistent EXBUILD_PREFIX=/usr/${CHOST}
    ROOT=${__ex_scratch}/root/ TEMP=${__ex_scratch}/temp/ PATH=${EXPREFIX}/bin:${PATH}
    IMAGE=${ROOT} D=${ROOT} T=${TEMP}
    export ROOT TEMP EXPREFIX

    if __ex_show_prefix; then
        (
            EXBUILD_PID=${BASHPID} EXBUILD_DIE_SIGNAL=USR1
            trap 'exit 1' USR1
            cd "${TEMP}" && "$1"
            exit 0
        ) || __ex_status=1
    else
        __ex_status=1
    fi
    for __ex_new in "${ROOT}"* "${ROOT}"usr/*; do
        [[ -L ${__ex_new} || ! -e ${__ex_new} || ${__ex_new} == "${ROOT}usr" ]] ||
            cp -a "${__ex_new}" "${EXPREFIX}/" || __ex_status=1
    done
    ((${#__ex_made[@]} == 0)) || rmdir --ignore-fail-on-non-empty "${__ex_made[@]}"
    rm -rf "${__ex_scratch}"
    return "${__ex_status}"
}

! declare -F -- "$1" >/dev/null || __ex_run_hook "$@"
