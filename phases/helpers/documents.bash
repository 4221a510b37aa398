# SPDX-License-Identifier: GPL-2.0-or-later
# Putting documentation, manual pages and translations into the image.

docinto() { __ex_into DOCDESTTREE "$1" "usr/share/doc/${PNVR}"; }

__ex_put_doc() {
    local names name
    if [[ -d $1 ]]; then
        [[ -n ${__ex_recurse} ]] || __ex_fail "$1 is a folder; dodoc -r would take it" || return
        __ex list names "$1" || __ex_fail || return
        for name in "${names[@]}"; do
            [[ ${name} == .* ]] || __ex_put_doc "$1/${name}" "$2/${name}" || return
        done
    elif [[ -s $1 || ! -e $1 ]]; then
        __ex_copy -m0644 "$1" "usr/share/doc/${PNVR}/${DOCDESTTREE}/$2"
    fi
}

# A folder keeps the relative path by which it was named.
__ex_put_doc_argument() {
    if [[ -d $1 && /$1/ != //* && /$1/ != */../* ]]; then
        __ex_put_doc "$1" "$1"
    else
        __ex_put_doc "$@"
    fi
}

dodoc() {
    local __ex_recurse=
    [[ $1 != -r ]] || { __ex_recurse=yes && shift; }
    __ex_do __ex_put_doc_argument "$@"
}
newdoc() { __ex_new __ex_put_doc "$@"; }
heredoc() { __ex_here __ex_put_doc "$@"; }

__ex_put_man() {
    local name=$2 section=$2 language=${__ex_language}
    if [[ $1 == -i18n=* ]]; then
        __ex_language=${1#*=}
        return
    fi
    # What keepdir leaves in a folder of manual pages.
    [[ ${name} != .keep?(_*) ]] || return 0
    [[ ! ${name} =~ \.(Z|gz|bz2)$ ]] || section=${name%.*}
    section=${section##*.}
    [[ ${name} == *.* && ${section} == [0-9n]* ]] ||
        __ex_fail "$2 is not named like a manual page, such as name.1" || return
    if [[ ${name} =~ ^(.*)\.([a-z][a-z](_[A-Z][A-Z])?)\.(.*)$ ]]; then
        name=${BASH_REMATCH[1]}.${BASH_REMATCH[4]} language=${BASH_REMATCH[2]}
    fi
    [[ -e $1 && ! -s $1 ]] || __ex_copy -m0644 "$1" "usr/share/man/${language}/man${section:0:1}/${name}"
}
doman() { __ex_language='' __ex_do __ex_put_man "$@"; }
newman() { __ex_language='' __ex_new __ex_put_man "$@"; }

__ex_put_info() {
    __ex_copy -m0644 "$1" "usr/share/info/$2"
}
doinfo() { __ex_do __ex_put_info "$@"; }

__ex_put_mo() {
    __ex_copy -m0644 "$1" "${DESTTREE}/share/locale/${2%.*}/LC_MESSAGES/${MOPREFIX:-${PN}}.mo"
}
domo() { __ex_do __ex_put_mo "$@"; }

# Installs what looks like documentation, here and in DEFAULT_SRC_INSTALL_EXTRA_SUBDIRS.
emagicdocs() {
    local folder installed=() kinds=(
        about announce authors bugs change changelog changes contribute contributing contributor
        contributors credits faq hacking history known_bugs maintainer maintainers news notes notice
        packaging pkg-info porting problems readme release submitting thanks todo
        "${DEFAULT_SRC_INSTALL_EXTRA_DOCS[@],,}"
    )
    __ex_check_parameters
    __ex_magic_docs_in .
    for folder in "${DEFAULT_SRC_INSTALL_EXTRA_SUBDIRS[@]}"; do
        [[ -n ${folder} ]] || continue
        [[ -d ${folder} ]] || die "DEFAULT_SRC_INSTALL_EXTRA_SUBDIRS names ${folder}, which is not a folder"
        DOCDESTTREE=${folder} __ex_magic_docs_in "${folder}"
    done
    echo "Documentation installed: ${installed[*]:-none}"
}

# A document is [PREFIX][DIGITS]KIND[.SUFFIX] in any case. An extra kind may be below a folder.
__ex_magic_docs_in() {
    local prefix kind file excluded found=() restore=-u
    shopt -q nocaseglob && restore=-s
    shopt -s nocaseglob
    for prefix in '' "${DEFAULT_SRC_INSTALL_EXTRA_PREFIXES[@]}"; do
        __ex_alternatives kind "${kinds[@]}"
        # shellcheck disable=SC2206
        found+=("$1/${prefix}"*([0-9])@(${kind})?([._-]*))
    done
    shopt "${restore}" nocaseglob
    for kind in "${DEFAULT_SRC_INSTALL_EXTRA_DOCS[@]}"; do
        [[ ${kind} != */* ]] || found+=("$1/${kind}" "$1/${kind}"[._-]*)
    done

    for file in "${found[@]}"; do
        [[ -f ${file} && -s ${file} ]] || continue
        for excluded in "${DEFAULT_SRC_INSTALL_EXCLUDE[@]}"; do
            # shellcheck disable=SC2053
            [[ ${file#"$1/"} != ${excluded} ]] || continue 2
        done
        dodoc "${file}" && installed+=("${file#./}")
    done
}

# __ex_alternatives VARIABLE NAME...: joins the plain file names into one pattern.
__ex_alternatives() {
    local name pattern=
    for name in "${@:2}"; do
        [[ ${name} == */* ]] || printf -v pattern '%s|%q' "${pattern}" "${name}"
    done
    printf -v "$1" %s "${pattern#|}"
}
