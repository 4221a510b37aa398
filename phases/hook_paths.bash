# SPDX-License-Identifier: GPL-2.0-or-later
# Part of every install-time program: ROOT is gone once the phases end, so what they say or store
# must name the prefix instead.

# __ex_unroot VARIABLE
__ex_unroot() {
    local -n __ex_text=$1
    local __ex_root=${__ex_scratch}/root __ex_way
    while [[ ${__ex_text} == *"${__ex_root}"//* ]]; do
        __ex_text=${__ex_text//"${__ex_root}//"/"${__ex_root}/"}
    done
    for __ex_way in "/usr/${CHOST}" /usr/host /usr ''; do
        __ex_text=${__ex_text//"${__ex_root}${__ex_way}"/"${EXPREFIX}"}
    done
}

__ex_print() {
    local IFS=' ' __ex_message
    printf -v __ex_message %b "${*:2}"
    __ex_unroot __ex_message
    printf '%s %s\n' "$1" "${__ex_message}"
}

# __ex_mend_link LINK TARGET: a relative one was written for the standard layout.
__ex_mend_link() {
    local way target=$2 folder=${1%/*}
    if [[ $2 == /* ]]; then
        __ex_unroot target
    elif [[ $2 == *../* && ! -e $1 ]]; then
        for way in "usr/${CHOST}" usr .; do
            way=$(realpath -ms -- "/${way}${folder#"${EXPREFIX}"}/$2") || return
            way=${__ex_scratch}/root${way}
            __ex_unroot way
            [[ ! -e ${way} ]] || { target=${way} && break; }
        done
    fi
    [[ ${target} == "$2" ]] || ln -sfT -- "${target}" "$1"
}

__ex_mend_text() {
    local text
    if IFS= read -rd '' text <"$1"; then
        __ex_complain "$1 holds \${ROOT}, which lasts only for the phase; the recipe must use \${EXPREFIX} there"
        return
    fi
    __ex_unroot text
    printf %s "${text}" >"$1"
}

# __ex_find_new TEST...: among what has changed since the phases began.
__ex_find_new() {
    (cd "${EXPREFIX}" && find . \( -path ./pkgs -o -path ./envs -o -path ./.condatmp \) -prune -o \
        -newer "${__ex_scratch}/start" "$@" 2>/dev/null)
}

__ex_mend_new_files() {
    local path target status=0
    while IFS= read -rd '' path && IFS= read -rd '' target; do
        __ex_mend_link "${EXPREFIX}/${path}" "${target}" || status=1
    done < <(__ex_find_new -type l -printf '%P\0%l\0')
    while IFS= read -rd '' path; do
        __ex_mend_text "${EXPREFIX}/${path#./}" || status=1
    done < <(__ex_find_new -type f -exec grep -lZF -- "${__ex_scratch}/root" {} +)
    return "${status}"
}
