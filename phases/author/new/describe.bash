# SPDX-License-Identifier: GPL-2.0-or-later
# What the sources are: their name, version, summary, homepage and licence.

declare -A fact

# learn KEY VALUE: the first plausible value of a fact stays.
learn() {
    local words value=${2:0:2000}
    read -rd '' -a words <<<"${value//@([[:cntrl:]]|$'\xc2\xa0')/ }"
    value=${words[*]}
    case $1 in
        homepage) [[ ${value} =~ ^(https?|ftp)://[][[:alnum:]._~:/?#%\&=+,-]+$ ]] || return 0 ;;
        licence) value=$(licences_of_spdx "${value}") || return 0 ;;
        *name) [[ ${value} =~ ^[[:alnum:]][[:alnum:]_.+\ -]*$ ]] || return 0 ;;
        *version) [[ ${value} =~ ^[vV]?([0-9][[:alnum:]._+~-]*)$ ]] && value=${BASH_REMATCH[1]} || return 0 ;;
    esac
    [[ -z ${value} || ${value} == UNKNOWN || -n ${fact[$1]} ]] || fact[$1]=${value}
}

# learn_match KEY REGEX TEXT: the value is the first group.
learn_match() {
    [[ ! $3 =~ $2 ]] || learn "$1" "${BASH_REMATCH[1]}"
}

# text_of FILE...: without comment lines, and with continued lines joined.
text_of() {
    local file
    for file; do
        [[ ! -f ${file} ]] || { head -c 1000000 "./${file}" && echo; }
    done | tr -d '\0\r' | awk '
        !joined && /^[ \t]*(#|dnl )/ { next }
        { joined = sub(/\\$/, " "); printf "%s%s", $0, joined ? "" : "\n" }'
}

# Prints LICENCES for an SPDX expression without brackets, and fails if it has an unknown name.
licences_of_spdx() {
    local words word name later all=() either=
    read -ra words <<<"${1//\// OR }"
    for word in "${words[@],,}"; do
        case ${word} in
            or) either=yes && continue ;;
            and) [[ ${1,,} != *' or '* ]] && continue || return ;;
        esac
        word=${word/#gplv/gpl-} later=
        [[ ${word} != *@(+|-or-later) ]] || later=yes
        word=${word%@(+|-or-later|-only)}
        name=${known[spdx:${word}-only]:-${known[spdx:${word}.0-only]:-${known[spdx:${word}]}}}
        [[ -n ${name} ]] || return
        case ${later:+${name}} in
            GPL-1) name='|| ( GPL-1 GPL-2 GPL-3 )' ;;
            GPL-2) name='|| ( GPL-2 GPL-3 )' ;;
            LGPL-2) name='|| ( LGPL-2 LGPL-2.1 LGPL-3 )' ;;
            LGPL-2.1) name='|| ( LGPL-2.1 LGPL-3 )' ;;
        esac
        [[ ${1,,} != *@( or |/)* ]] || name=${name//@('|| ( '|' )')/}
        all+=("${name}")
    done
    echo "${either:+|| ( }${all[*]}${either:+ )}"
}

# Prints the SPDX identifier of the licence whose text a file has.
recognise_licence() {
    local text later=
    text=$(head -c 6000 "./$1" | tr -cs '[:alnum:].' ' ')
    text=${text,,}
    if [[ ${text:0:600} =~ gnu\ (affero\ |lesser\ |library\ )?general\ public\ license\ version\ ([123](\.1)?) ]]; then
        # The licence's own text always has these words, so only the sources can tell.
        grep -rqIE --exclude={'COPYING*','LICEN[CS]E*','config.*','*.m4',ltmain.sh,compile,depcomp,missing,ylwrap,test-driver,'*.tex'} \
            'any later version|GPL-[0-9.]+(\+|-or-later)' . && later=+
        case ${BASH_REMATCH[1]} in
            a*) echo "AGPL-3${later}" ;;
            l*) echo "LGPL-${BASH_REMATCH[2]}${later}" ;;
            *) echo "GPL-${BASH_REMATCH[2]}${later}" ;;
        esac
        return
    fi
    case ${text} in
        *'apache license version 2.0'*) echo Apache-2.0 ;;
        *'mozilla public license version 2.0'*) echo MPL-2.0 ;;
        *'boost software license'*) echo BSL-1.0 ;;
        *'artistic license 2.0'*) echo Artistic-2.0 ;;
        *'same terms as '?(the )perl*) echo Artistic-1.0-Perl OR GPL-1+ ;;
        *'free and unencumbered software'*) echo Unlicense ;;
        *'cc0 1.0'*) echo CC0-1.0 ;;
        *'hereby granted free of charge'*'shall be included'*) echo MIT ;;
        *'with or without fee is hereby granted provided'*) echo ISC ;;
        *'source and binary forms'*'advertising materials'*) echo BSD-4-Clause ;;
        *'source and binary forms'*'endorse or promote'*) echo BSD-3-Clause ;;
        *'source and binary forms'*'in binary form must'*) echo BSD-2-Clause ;;
        *'altered source versions must be plainly marked'*) echo Zlib ;;
    esac
}

# The paragraphs of a README that are prose, each on a line and without markup.
readme_prose() {
    head -c 20000 "./$1" | tr -d '\0\r' | sed 's/\xc2\xa0/ /g' | awk '
        function flush(  words) { if (split(text, words) > 2) print text; text = ""; other = 0 }
        /^(```|~~~)/ { flush(); code = !code; next }
        code { next }
        /^ *[-=~*^][-=~*^][-=~*^]+ *$/ { text = ""; next }
        /^[ \t]*$|^#/ { flush(); next }
        /^ *([<|:>]|[*+-] |\.\.|\[?!\[|\[.*\]:)|^(    |\t)/ { flush(); other = /^ *[*+-] /; next }
        !other { text = text " " $0 }
        END { flush() }' |
        sed -E 's/\[([^]]*)\]\([^)]*\)/\1/g; s/\*\*|[][`]//g; s/^ +//; s/ +$//'
}

# "NAME is a ..." near the top of a README, or else an opening paragraph that is a sentence.
readme_summary() {
    local paragraphs text
    mapfile -tn 5 paragraphs < <(readme_prose "$1")
    for text in "${paragraphs[@]}"; do
        [[ ${text,,} == "${pn,,} is "@(a|an|the)' '* ]] || continue
        text=${text:${#pn}+4}
        echo "${text^}"
        return
    done
    [[ ${paragraphs[0]} != *[.!] || ${paragraphs[0]} == *@([Cc]opyright|'('[Cc]')'|://)* ]] || echo "${paragraphs[0]}"
}

# The address in a README that is named after the project, as its host or its repository. Forks
# are too, so one must be named more often than any other.
own_address() {
    local name=${pn//+/[+]}
    head -c 100000 "./$1" | grep -aoE 'https?://[[:alnum:]._~/+-]+' |
        sed -E 's,^(.*://(github\.com|gitlab\.com|codeberg\.org)/[^/]+/[^/]+)/.*,\1,; s,(\.git)?[./]*$,,' |
        grep -iE "://((www\.)?${name}\.[^/]+|(github\.com|gitlab\.[^/]+|codeberg\.org|git\.[^/]+)/[^/]+/${name}|[^/]+/(software/|projects/)?${name})\$" |
        sort | uniq -c | sort -srn | awk 'NR == 1 { most = $1; best = $2 } NR == 2 && $1 == most { best = "" } END { print best }'
}

# What the build files did not say may be in a pkg-config file, a manual page or the README.
read_documents() {
    local file text found=()
    for file in *.pc.in; do
        text=$'\n'$(text_of "${file}")
        learn_match summary $'\nDescription:([^@$\n]+)(\n|$)' "${text}"
        learn_match homepage $'\nURL:([^\n]+)' "${text}"
    done
    for file in {.,doc,man}/"${pn}".[168]{,.in}; do
        learn_match summary $'\n\\.(SH "?NAME"?\n[^\n]* \\\\?- [^\\\n]+|Nd [^\n]+)' "$(text_of "${file}")"
        [[ ${fact[summary]} != @(SH|Nd)\ * ]] || fact[summary]=${fact[summary]#@(Nd |SH*- )}
    done
    for file in [Rr][Ee][Aa][Dd][Mm][Ee]{.md,.rst,.markdown,.txt,}; do
        [[ -f ${file} ]] || continue
        learn summary "$(readme_summary "${file}")"
        [[ -n ${forge} ]] || learn homepage "$(own_address "${file}")"
    done

    [[ -z ${fact[licence]} ]] || return 0
    for file in @(COPYING|LICEN[CS]E|[Ll]icen[cs]e|UNLICENSE|COPYRIGHT)*; do
        text=$(licences_of_spdx "$(recognise_licence "${file}")")
        [[ -z ${text} || " ${found[*]} " == *" ${text} "* ]] || found+=("${text}")
    done
    fact[licence]=${found[*]}
}

# Learns from a name such as tool-1.2, tool_1.2.orig or v1.2.
learn_from_name() {
    local text=${1%.orig}
    text=${text%[-_.]@(src|source)}
    if [[ ${text} =~ ^[vV]?[0-9]+(\.|$) ]]; then
        learn version "${text}"
    elif [[ ${text} =~ [-_][vVr]?([0-9]+([._][0-9].*|[a-z]?))$ ]]; then
        local version=${BASH_REMATCH[1]}
        learn name "${text%"${BASH_REMATCH[0]}"}"
        learn version "${version}"
    fi
}

# Sets `category`, `pn` and `pv`, and `my_pv` to the version as upstream spells it. A language's own
# metadata counts most, then the archive's name, and last the build files, whose versions go stale.
choose_identity() {
    local file
    for file in VERSION version.txt .tarball-version; do
        learn declared_version "$(text_of "${file}")"
    done
    if [[ -n ${of_folder} ]]; then
        learn name "${fact[declared_name]}"
        learn version "${fact[declared_version]}"
    fi
    [[ ! ${url} =~ ^https://[^/]+/.*/([^/]+)(/-)?/archive/ ]] || learn name "${BASH_REMATCH[1]%-}"
    learn_from_name "${stem}"
    learn_from_name "${top}"
    learn name "${fact[declared_name]}"
    learn version "${fact[declared_version]}"
    learn name "${stem}"

    my_pv=${fact[version]%%[+~]*}
    if [[ -n ${as} ]]; then
        category=${as%%/*} pv=${as%-r+([0-9])}
        pn=${pv#*/} && pn=${pn%-*} && pv=${pv##*-}
        my_pv=${my_pv:-${pv}}
        return
    fi

    pn=${fact[name]#GNU }
    pn=${pn//[ .]/-}
    [[ ${system} == perl ]] || pn=${pn,,}
    [[ -n ${pn} ]] || refuse "nothing gives the package a name" "give --as CAT/PKG-VER"
    pv=$(sed -E 's/([0-9])[_-]([0-9])/\1.\2/g; s/[-_.]?(alpha|beta|pre|rc)[-_.]?/_\1/; s/([0-9])a([0-9]+)$/\1_alpha\2/
        s/([0-9])b([0-9]+)$/\1_beta\2/; s/[-_.]?(post|p)([0-9]+)$/_p\2/; s/[-_.]?dev/_pre/' <<<"${my_pv,,}")
    if [[ ! ${pv} =~ ^[0-9]+(\.[0-9]+)*[a-z]?(_(alpha|beta|pre|rc|p)[0-9]*)*$ ]]; then
        pv=0 my_pv=0
        todo+=("the sources give no usable version; put it in this file's name")
    fi
    case ${system}:${pn} in
        python:* | perl:*) category=dev-${system} ;;
        *:lib*) category=dev-libs ;;
        *) category=app-misc ;;
    esac
}
