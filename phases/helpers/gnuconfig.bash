# SPDX-License-Identifier: GPL-2.0-or-later
# For econf: replacing config.guess and config.sub, whose old copies do not know today's machines.

__ex_refresh_gnuconfig() {
    local list=${TEMP}.exbuild/gnuconfig.${BASHPID} files file newest
    find "${WORKBASE}" \( -name config.guess -o -name config.sub \) ! -type d -print0 >"${list}"
    mapfile -d '' files <"${list}"
    for file in "${files[@]}"; do
        __ex_newest_gnuconfig "${file}"
        if [[ ${newest} != "${file}" ]]; then
            echo "Replacing ${file} with ${newest}"
            __ex install -m0755 "${newest}" "${file}"
        elif ! __ex_gnuconfig_works "${file}"; then
            echo "Replacing ${file}, which does not know ${EXBUILD_TARGET}"
            __ex install -m0755 - "${file}" <<<$'#!/bin/sh\n'"echo \"\${1:-${CHOST}}\""
        fi || echo "${__ex_error}" >&2
    done
}

# Sets `newest` to the latest copy of this file among itself, the dependencies' and the host's.
__ex_newest_gnuconfig() {
    local name=${1##*/} copy date latest=
    newest=$1
    for copy in "$1" {/usr/"${CHOST}",/usr}/share/{gnuconfig,misc,automake-*,libtool/build-aux}/"${name}" \
        /usr/lib/rpm/redhat/"${name}"; do
        [[ -f ${copy} ]] || continue
        # Each has the line timestamp='YYYY-MM-DD' near its top.
        read -rN 1000 date <"${copy}"
        [[ ${date} =~ timestamp=\'([0-9-]{10})\' && ${BASH_REMATCH[1]} > ${latest} ]] || continue
        newest=${copy} latest=${BASH_REMATCH[1]}
    done
}

# As econf names the machine, a script that repeats the name will do where there is no better one.
__ex_gnuconfig_works() {
    if [[ $1 == *.sub ]]; then
        sh "$1" "${EXBUILD_TARGET}"
    else
        sh "$1"
    fi &>/dev/null </dev/null
}
