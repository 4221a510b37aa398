# SPDX-License-Identifier: GPL-2.0-or-later
# Putting files into the image.

__ex_need_image() {
    [[ -d ${IMAGE} ]] || die "${FUNCNAME[1]} needs \${IMAGE}, so call it in src_install"
}

# __ex_copy OPTIONS SOURCE PATH: like install(1), to a path in the image. The source "-" is stdin.
__ex_copy() {
    [[ $1 == -m0644 || $1 == -m0755 ]] || __ex send chosen-mode "/$3"
    __ex install "$1" "$2" "${IMAGE}/$3" || __ex_copy_again "$@"
}

# Status 2 stands for options that only the real program knows, such as a symbolic mode.
__ex_copy_again() {
    (($? == 2)) || __ex_fail || return
    [[ $2 != - ]] || set -- "$1" /dev/stdin "$3"
    __ex_real_install "$1" -D -T -- "$2" "${IMAGE}/$3"
}

# __ex_mkdir OPTIONS PATH
__ex_mkdir() {
    __ex mkdir "$1" "${IMAGE}/$2" && return
    (($? == 2)) || __ex_fail || return
    __ex_real_install "$1" -d -- "${IMAGE}/$2"
}

__ex_real_install() {
    local options
    __ex words options "$1"
    command install "${options[@]}" "${@:2}" || __ex_fail "install $1 failed"
}

# Like __ex_copy, but a symlink stays one, unless the helper has set __ex_follow.
__ex_copy_or_link() {
    if [[ -L $2 && -z ${__ex_follow} ]]; then
        __ex copy-link "$2" "${IMAGE}/$3" || __ex_fail
    else
        __ex_copy "$@"
    fi
}

# The three forms of each helper. Each takes a function PUT SOURCE NAME for one file.

__ex_do() {
    local put=$1 source name status=0
    shift
    __ex_need_image
    (($#)) || __ex_fail "at least one argument is needed" || return
    for source; do
        name=${source%"${source##*[!/]}"}
        [[ ${source} != - ]] || source=./-
        "${put}" "${source}" "${name##*/}" || status=$?
    done
    return "${status}"
}

__ex_new() {
    __ex_need_image
    (($# == 3)) || __ex_fail "exactly two arguments are needed" || return
    set -- "$1" "$2" "${3##*(/|./)}"
    [[ -n $3 && $3 != */* ]] || __ex_fail "'$3' is not a plain file name" || return
    [[ $2 != - || ! -t 0 ]] || __ex_fail "the content must come on standard input" || return
    [[ ! -d $2 || -L $2 ]] || __ex_fail "$2 is a folder" || return
    "$@"
}

__ex_here() {
    (($# == 2)) || __ex_fail "exactly one argument is needed" || return
    __ex_new "$1" - "$2"
}

# __ex_into VARIABLE PATH [BASE]
__ex_into() {
    export "$1=${2%/}"
    [[ -z ${2%/} || -d ${IMAGE}/$3/$2 ]] || { __ex_need_image && __ex_mkdir '' "$3/$2"; }
}

into() { __ex_into DESTTREE "$1"; }
insinto() { __ex_into INSDESTTREE "$1"; }
exeinto() { __ex_into EXEDESTTREE "$1"; }

insopts() { export INSOPTIONS="$*"; }
exeopts() { export EXEOPTIONS="$*"; }
diropts() { export DIROPTIONS="$*"; }
libopts() { export LIBOPTIONS="$*"; }

__ex_put_bin() {
    __ex_copy -m0755 "$1" "${DESTTREE}/bin/$2"
}
dobin() { __ex_do __ex_put_bin "$@"; }
newbin() { __ex_new __ex_put_bin "$@"; }
herebin() { __ex_here __ex_put_bin "$@"; }

__ex_put_sbin() {
    [[ ${EXBUILD_PREFIX} == /usr ]] || die "the cross layout has no sbin; use dobin, newbin or herebin"
    __ex_copy -m0755 "$1" "${DESTTREE}/sbin/$2"
}
dosbin() { __ex_do __ex_put_sbin "$@"; }
newsbin() { __ex_new __ex_put_sbin "$@"; }
heresbin() { __ex_here __ex_put_sbin "$@"; }

# Exherbo has BANNEDDIR first on a build's PATH, so a program there stops the use of its name.
dobanned() {
    local name
    __ex_need_image
    (($#)) || __ex_fail "at least one argument is needed" || return
    for name; do
        __ex_copy -m0755 - "${BANNEDDIR}/${name}" <<'EOS' || return
#!/bin/sh
echo "${0##*/} is banned; call it by a name that starts with the target's triplet" >&2
exit 1
EOS
    done
}

# bash copies a function for each call, so the rare cases stand apart from that of a plain file.
__ex_put_ins() {
    [[ ${INSDESTTREE}/ != "${IMAGE}"* ]] || __ex_fail "give insinto a path without \${IMAGE}" || return
    if [[ -f $1 && ! -L $1 ]]; then
        __ex_copy "${INSOPTIONS}" "$1" "${INSDESTTREE}/$2"
    else
        __ex_put_ins_other "$@"
    fi
}
__ex_put_ins_other() {
    local names name
    if [[ ! -d $1 || -L $1 ]]; then
        __ex_copy_or_link "${INSOPTIONS}" "$1" "${INSDESTTREE}/$2"
    elif [[ -z ${__ex_recurse} ]]; then
        echo "Skipping the folder $1; doins -r would take it" >&2
    else
        __ex_mkdir "${DIROPTIONS}" "${INSDESTTREE}/$2" || return
        __ex list names "$1" || __ex_fail || return
        for name in "${names[@]}"; do
            __ex_put_ins "$1/${name}" "$2/${name}" || return
        done
    fi
}
doins() {
    local __ex_recurse=
    [[ $* != -r ]] || return 0
    [[ $1 != -r ]] || { __ex_recurse=yes && shift; }
    __ex_do __ex_put_ins "$@"
}
newins() { __ex_new __ex_put_ins "$@"; }
hereins() { __ex_here __ex_put_ins "$@"; }

doconfd() { INSDESTTREE=/etc/conf.d doins "$@"; }
newconfd() { __ex_follow=yes INSDESTTREE=/etc/conf.d newins "$@"; }
hereconfd() { INSDESTTREE=/etc/conf.d hereins "$@"; }

doenvd() { INSDESTTREE=/etc/env.d doins "$@"; }
newenvd() { __ex_follow=yes INSDESTTREE=/etc/env.d newins "$@"; }
hereenvd() { INSDESTTREE=/etc/env.d hereins "$@"; }

__ex_put_exe() {
    if [[ -d $1 ]]; then
        echo "Skipping the folder $1" >&2
    else
        __ex_copy "${EXEOPTIONS}" "$1" "${EXEDESTTREE}/$2"
    fi
}
doexe() { __ex_do __ex_put_exe "$@"; }
newexe() { __ex_new __ex_put_exe "$@"; }
hereexe() { __ex_here __ex_put_exe "$@"; }

doinitd() { EXEDESTTREE=/etc/init.d doexe "$@"; }
newinitd() { EXEDESTTREE=/etc/init.d newexe "$@"; }
hereinitd() { EXEDESTTREE=/etc/init.d hereexe "$@"; }

__ex_put_lib() {
    [[ -e $1 || $1 == - ]] || __ex_fail "$1 does not exist" || return
    __ex_copy_or_link "${LIBOPTIONS}" "$1" "${DESTTREE}/${LIBDIR:-lib}/$2"
}
dolib() { __ex_do __ex_put_lib "$@"; }
dolib.a() { LIBOPTIONS=-m0644 __ex_do __ex_put_lib "$@"; }
dolib.so() { LIBOPTIONS=-m0755 __ex_do __ex_put_lib "$@"; }
newlib.a() { __ex_follow=yes LIBOPTIONS=-m0644 __ex_new __ex_put_lib "$@"; }
newlib.so() { __ex_follow=yes LIBOPTIONS=-m0755 __ex_new __ex_put_lib "$@"; }

dodir() {
    local path
    __ex_need_image
    for path; do
        __ex_mkdir "${DIROPTIONS}" "${path}" || return
    done
}

keepdir() {
    local path
    dodir "$@" || return
    for path; do
        __ex_copy -m0644 /dev/null "${path}/.keep_${CATEGORY}_${PN}-${SLOT%/*}" || return
    done
}

dosym() {
    __ex_need_image
    (($# == 2)) || __ex_fail "exactly two arguments are needed" || return

    local link=${IMAGE}/$2 target=${1%%+(/)}
    [[ ! -d ${link} || -L ${link} ]] || link+=/${target##*/}
    [[ -d ${link%/*} ]] || __ex_fail "the folder ${2%/*} is not in the image; dodir it first" || return
    __ex symlink "$1" "${link}" || __ex_fail
}
