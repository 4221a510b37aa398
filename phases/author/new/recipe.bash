# SPDX-License-Identifier: GPL-2.0-or-later
# The recipe's text. All that came from the sources passes through `escaped`, or has a plain form.
# shellcheck disable=SC2016 # the recipe expands these

# For use between double quotes.
escaped() {
    local text=${1//[[:cntrl:]]/ } special
    for special in \\ '"' '$' '`'; do
        text=${text//"${special}"/\\${special}}
    done
    printf %s "${text}"
}

# The same, with variables for the name and the version wherever they stand by themselves.
templated() {
    local text version='${PV}'
    [[ ${my_pv} == "${pv}" ]] || version='${MY_PV}'
    text=" $(escaped "$1") "
    while [[ ${text} =~ ^(.*[^0-9.])"${my_pv}"(([^0-9.]|\.[^0-9]).*)$ && ${my_pv} != 0 ]]; do
        text=${BASH_REMATCH[1]}$'\1'${BASH_REMATCH[2]}
    done
    [[ ${version} != '${PV}' ]] || text=${text//"${pn}"-$'\1'/$'\2'}
    text=${text//$'\1'/${version}} && text=${text//$'\2'/'${PNV}'}
    printf %s "${text:1:-1}"
}

# One word of bash.
word() {
    if [[ $1 =~ ^[[:alnum:]._/:+-]+$ ]]; then
        templated "$1"
    else
        printf '"%s"' "$(templated "$1")"
    fi
}

# parameter NAME VALUE DEFAULT
parameter() {
    [[ $2 == "$3" ]] || parameters+=" $1=$(word "$2")"
}

# Sets `forge` if an exlib gives the address, and the download's name and folder: `archive`, `work`.
choose_forge() {
    local part='([[:alnum:]._+-]+)' found parameters='' pnv=${pn}-${my_pv}
    archive=${pn}-${pv}.${suffix} work=${pn}-${pv}
    if [[ ${url} =~ ^https://github\.com/${part}/${part}/(archive/(refs/tags/)?${part}\.tar\.gz|releases/download/${part}/${part})$ ]]; then
        found=("${BASH_REMATCH[@]}") forge=github
        parameter user "${found[1]}" "${pn}"
        parameter project "${found[2]}" "${pn}"
        if [[ -n ${found[5]} ]]; then
            parameter tag "${found[5]}" "${my_pv}"
            [[ ${found[5]} != [vV][0-9]* ]] || found[5]=${found[5]:1}
            archive=${pn}-${found[5]//+(+)/-}.tar.gz work=${found[2]}-${found[5]//+(+)/-}
        elif [[ ${source_name} == "${stem}.${suffix}" ]]; then
            parameter release "${found[6]}" ''
            parameter pnv "${stem}" "${pnv}"
            parameter suffix "${suffix}" tar.gz
            archive=${source_name} work=${stem}
        else
            forge=
        fi
    elif [[ ${url} =~ ^(https://[[:alnum:].-]+)/([[:alnum:]._/-]+)/${part}/-/archive/${part}/ &&
        ${source_name} == "${BASH_REMATCH[3]}-${BASH_REMATCH[4]}.${suffix}" ]]; then
        found=("${BASH_REMATCH[@]}") forge=gitlab archive=${found[3]}-${my_pv}.${suffix} work=${stem}
        parameter prefix "${found[1]}" https://gitlab.com
        parameter user "${found[2]}" "${pn}"
        parameter pn "${found[3]}" "${pn}"
        parameter tag "${found[4]}" "${my_pv}"
        parameter suffix "${suffix}" tar.gz
    elif [[ ${url} == *://@(ftp.gnu.org/?(pub/)gnu|ftpmirror.gnu.org?(/gnu))/"${pn}/${pnv}.${suffix}" ]]; then
        forge=gnu archive=${source_name} work=${pnv}
        parameter suffix "${suffix}" tar.gz
    elif [[ ${url} =~ ^https?://downloads\.sourceforge\.net/${part}/"${pnv}.${suffix}"$ && ${my_pv} == "${pv}" ]]; then
        found=("${BASH_REMATCH[@]}") forge=sourceforge archive=${source_name}
        parameter project "${found[1]}" "${pn}"
        parameter suffix "${suffix}" tar.bz2
    fi
    [[ -z ${forge} ]] || forge+=${parameters:+ [${parameters} ]}
}

# Prints the lines that say where the sources are.
write_source() {
    local host path folder=${top}${top:+${subfolder:+/}}${subfolder}
    if [[ -n ${forge} ]]; then
        echo "require ${forge}"
    elif [[ -z ${url} ]]; then
        echo "DOWNLOADS=\"file://\${FILES}/\${PNV}.${suffix}\""
    else
        path=${url#*://} && path=${path#"${path%%/*}"} && host=${url%"${path}"}
        path=${path%%#*} && path=${path// /%20}
        printf 'DOWNLOADS="%s%s' "$(escaped "${host}")" "$(templated "${path}")"
        [[ ${path} == */"${archive}" ]] || printf ' -> ${PNV}.%s' "${suffix}"
        echo '"'
    fi
    [[ ${folder} == "${work}" ]] || echo "WORK=\${WORKBASE}${folder:+/$(word "${folder}")}"
}

write_summary() {
    local text=${fact[summary]}
    ((${#text} <= 100)) || text=${text%%. *}
    ((${#text} <= 100)) || { text=${text:0:98} && text=${text% *}...; }
    [[ ${text} == *... ]] || text=${text%.}
    # Python has put the replacement character for such bytes.
    if [[ ${text} == *$'\xef\xbf\xbd'* ]] || ! LC_ALL=C.UTF-8 grep -qax '.*' <<<"${text}"; then
        write_todo "the sources' summary is not UTF-8; mend SUMMARY"
    fi
    write_variable SUMMARY "${text}" 'what the package is'
}

# write_variable NAME VALUE WHAT
write_variable() {
    [[ -n $2 ]] || write_todo "the sources do not say $3; set $1"
    echo "$1=\"$(escaped "$2")\""
}

write_todo() {
    echo "# TODO(exbuild): ${1//[[:cntrl:]]/ }"
    send note "$1"
}

write_dependencies() {
    local label key package lines
    ((${#needs[@]})) || return 0
    printf '\nDEPENDENCIES="\n'
    for label in build build+run run test; do
        lines=$(for key in "${!needs[@]}"; do
            package=${key#* }
            [[ ${key% *} == "${label}" && ${package} != "${category}/${pn}" ]] || continue
            [[ ${label} == build+run || -z ${needs[build+run ${package}]+set} ]] || continue
            echo "        $(escaped "${package}${needs[${key}]}")"
        done | sort)
        [[ -z ${lines} ]] || printf '    %s:\n%s\n' "${label}" "${lines}"
    done
    echo '"'
}

write_recipe() {
    local line lines
    lines=$(write_source)
    {
        read -r author <<<"${author//[[:cntrl:]]/ }"
        printf '# Copyright %(%Y)T %s\n' -1 "${author:-the authors of this tree}"
        printf '# Distributed under the terms of the GNU General Public License v2\n\n'
        [[ ${my_pv} == "${pv}" || (-z ${forge} && ${lines} != *MY_PV*) ]] || echo "MY_PV=${my_pv}"
        # An exlib for a build system goes by these, so they come first.
        echo "${lines}"
        [[ -z ${exlib} ]] || printf '\nrequire %s\n' "${exlib}"
        echo
        write_summary
        [[ -n ${forge} && -z ${fact[homepage]} ]] || write_variable HOMEPAGE "${fact[homepage]}" 'where their homepage is'
        echo
        write_variable LICENCES "${fact[licence]}" 'plainly which licence they have'
        printf 'SLOT="0"\nPLATFORMS="~%s"\nMYOPTIONS=""\n' "${platform}"
        write_dependencies
        echo
        for line in "${todo[@]}"; do
            write_todo "${line}"
        done
        printf '%s\n' "${body[@]}"
    } >"${scratch}"/recipe
    send id "${as:-${category}/${pn}-${pv}}"
    send archive "${archive}"
    send recipe "$(cat -s "${scratch}"/recipe)"$'\n'
}
