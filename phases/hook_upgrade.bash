# SPDX-License-Identifier: GPL-2.0-or-later
# Part of every install-time program: telling an upgrade from an installation or a removal.
# No installer says which it is, so docs/guides/install-phases.md lists the signs that are read here.

# Sets `process` to a name for the installer's run, and `removing` if it was asked to remove.
__ex_find_installer() {
    local pid=${PPID} level words word stat found
    for ((level = 0; level < 4 && pid > 1; level++)); do
        { mapfile -d '' words <"/proc/${pid}/cmdline" && stat=$(<"/proc/${pid}/stat"); } 2>/dev/null || break
        # After the name, the parent is field 2 and the time of the start is field 20.
        read -ra stat <<<"${stat##*) }"
        for word in "${words[@]:0:4}"; do
            [[ ${word##*/} != @(conda|conda.exe|mamba|micromamba|pixi|mmpack|egginst|enpkg) ]] || found=yes
        done
        if [[ -n ${found} ]]; then
            process=${pid}.${stat[19]}
            # mamba shows a script's output, and would repeat .messages.txt after every later script.
            [[ ${words[0]##*/} != ?(micro)mamba ]] || __ex_output_is_shown=yes
            for word in "${words[@]:1}"; do
                case ${word} in
                    remove | uninstall | rm | --remove) removing=yes ;;
                    -r) if [[ ${__ex_family} == egg ]]; then removing=yes; else continue; fi ;;
                    install | update | upgrade | create | add | run) ;;
                    *) continue ;;
                esac
                break
            done
            return 0
        fi
        # Any program that is built on rattler runs the scripts through such a file.
        [[ ${words[1]##*/} != .tmp??????.sh ]] || found=yes
        pid=${stat[1]}
    done
    return 1
}

# Sets `note` to the file in which a removal tells the installation that follows it.
__ex_find_note() {
    note=${EXPREFIX}/.exbuild-replaced-${__ex_package//\//.}
    # conda removes this folder at the end of its run.
    [[ ! -d ${EXPREFIX}/.condatmp ]] || note=${EXPREFIX}/.condatmp/${note##*/}
}

# Sets REPLACED_BY_ID. In doubt it is an upgrade, since phases delete data only on a removal.
__ex_find_replacement() {
    local process removing note
    [[ -n ${__ex_family} ]] || return 0
    # conda prepares the files that hold the prefix, such as the new package's label, before all else.
    if [[ ${__ex_family} == conda && -d ${EXPREFIX}/.condatmp ]]; then
        REPLACED_BY_ID=$(__ex_plainly find "${EXPREFIX}/.condatmp" -type f -size -9 \
            -exec grep -hIF -- "exbuild-label ${__ex_known_as} " {} +)
        REPLACED_BY_ID=${REPLACED_BY_ID##* }
    fi
    if __ex_find_installer && [[ -z ${removing} ]]; then
        : "${REPLACED_BY_ID:=${__ex_package}}"
    fi
    __ex_find_note
    [[ -z ${REPLACED_BY_ID} ]] || printf '%s %s\n' "${__ex_id}" "${process}" >"${note}"
}

# Sets REPLACING_IDS.
__ex_find_replaced() {
    local process removing note id writer record
    [[ -n ${__ex_family} ]] || return 0
    __ex_find_installer
    __ex_find_note
    if [[ -f ${note} ]]; then
        read -r id writer <"${note}"
        [[ ${writer} != "${process}" ]] || REPLACING_IDS=${id}
        __ex_plainly rm -f "${note}"
    fi
    case ${__ex_family} in
        conda)
            # Until the end of its run, conda keeps the old record, NAME-VERSION-BUILD, under this name.
            for record in "${EXPREFIX}/conda-meta/${__ex_known_as}"-+([!-])-+([!-]).json.c~; do
                id=${record%-*}
                [[ ! -f ${record} ]] || : "${REPLACING_IDS:=${__ex_package}-${id##*-}}"
            done
            ;;
        egg)
            # egginst installs over an older version, and leaves its metadata folder in place.
            record=${__ex_known_as}/exbuild-id
            [[ ! -f ${record} ]] || REPLACING_IDS=$(<"${record}")
            printf '%s\n' "${__ex_id}" >"${record}"
            ;;
    esac
}

# __ex_match_own VARIABLE SPEC: for has_version, which here knows of this package alone.
__ex_match_own() {
    local id=${__ex_id} rest=${2#"${__ex_package}"} range='\[([<>=~][^]]*)\]'
    case ${__ex_phase} in
        pkg_preinst) id=${REPLACING_IDS} ;;
        pkg_postrm) id=${REPLACED_BY_ID} ;;
    esac
    [[ ${rest} == ?([:[]*) ]] || id=
    if [[ ${rest} =~ ${range} ]]; then
        __ex_in_range "${id#"${__ex_package}"-}" "${BASH_REMATCH[1]}" || id=
    fi
    printf -v "$1" %s "${id}"
}

# __ex_in_range VERSION RANGE, which is as in [>=1&<2] or [=1|=3].
__ex_in_range() {
    local bound bounds
    IFS='&|' read -ra bounds <<<"$2"
    for bound in "${bounds[@]}"; do
        if __ex_within_bound "$1" "${bound%%[!<>=~]*}" "${bound##*[<>=~]}"; then
            [[ $2 == *'&'* ]] || return 0
        else
            [[ $2 != *'&'* ]] || return 1
        fi
    done
    [[ $2 == *'&'* ]]
}

# __ex_within_bound VERSION OPERATOR BOUND
__ex_within_bound() {
    local version=$1 order
    [[ $2 != '~' ]] || version=${1%-r[0-9]*}
    __ex_order_versions order "${version}" "${3%\*}" || return
    case $2 in
        '<') ((order < 0)) ;;
        '<=') ((order <= 0)) ;;
        '>') ((order > 0)) ;;
        '>=') ((order >= 0)) ;;
        '~>') ((order >= 0)) && [[ $1 == "${3%.*}"?([!0-9]*) ]] ;;
        *) ((order == 0)) || [[ $3 == *\* && $1 == "${3%\*}"[!0-9]* ]] ;;
    esac
}
