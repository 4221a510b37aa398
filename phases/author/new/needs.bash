# SPDX-License-Identifier: GPL-2.0-or-later
# From what build files ask for, in words such as pc:zlib or so:z, to the packages that give it.

declare -A known words_of needs

load_known() {
    local word name
    while read -r word name; do
        word=${word/#@(run|try):/bin:}
        word=${word%%,*}
        [[ ${word} == spdx:* ]] || words_of[${name}]+=" ${word}"
        [[ -n ${known[${word,,}]} ]] || known[${word,,}]=${name}
    done <"${scratch}"/known
}

# host_has WORD...
host_has() {
    local word
    for word; do
        case ${word} in
            pc:*) pkg-config --exists "${word#*:}" ;;
            so:*) [[ $(cc -print-file-name="lib${word#*:}.so") == /* ]] ;;
            h:*) [[ -e /usr/include/${word#*:} ]] ;;
            bin:*) type -P "${word#*:}" ;;
            *) false ;;
        esac && return
    done
    return 1
}

# need LABEL WORD [MINIMUM [optional]]. A build uses an optional library if it finds it, so that is
# a dependency if the host has it.
need() {
    local label=$1 word=$2 minimum=$3 optional=$4 package words
    [[ ${word} =~ ^[a-z]+:[[:alnum:]][[:alnum:]_.:+-]*$ && -z ${known[asked:$1:$2:$4]} ]] || return 0
    known[asked:$1:$2:$4]=yes
    package=${known[${word,,}]}
    case ${package:-${word}} in
        sys-libs/glibc) return ;;
        cmake:*) package=${known[pc:${word#*:}]:-${known[so:${word#*:}]}} ;;
        py:*) package=${word#*:} && package=dev-python/${package//./-} ;;
        perl:*) package=${word#*:} && package=dev-perl/${package//::/-} ;;
    esac
    if [[ -z ${package} ]]; then
        [[ -n ${optional} ]] && { [[ ${word} == bin:* ]] || ! host_has "${word}"; } ||
            todo+=("the sources ask for ${word}; add its package to DEPENDENCIES")
        return 0
    fi
    read -ra words <<<"${words_of[${package}]}"
    [[ ${word} != @(pc|so):* ]] || words=("${word}")
    [[ -z ${optional} || -d /exbuild/repos/0/packages/${package} ]] || host_has "${words[@]}" || return 0
    # A build tool is not needed to run, by whichever word it was asked for.
    [[ ${label} != build+run || ${package} != @(sys-devel/*|app-doc/*|*/pkg-config|*/git|dev-lang/p*) ]] || label=build
    [[ ${minimum} =~ ^[0-9]+(\.[0-9]+)*$ && -z ${optional} ]] || minimum=
    [[ -n ${needs[${label} ${package}]} ]] || needs[${label} ${package}]=${minimum:+[>=${minimum}]}
    [[ ${word} != pc:* ]] || needs[build virtual/pkg-config]=
}

# need_modules 'a >= 1 b' [optional]: a list as pkg-config takes it.
need_modules() {
    local text=${1:0:2000}
    while [[ ${text} =~ ([^[:space:],\<\>=!]+)[[:space:]]*(([\<\>=!]+)[[:space:]]*([^[:space:],]+))?(.*) ]]; do
        set -- "${BASH_REMATCH[1]}" "$2" "${BASH_REMATCH[3]}" "${BASH_REMATCH[4]}"
        text=${BASH_REMATCH[5]}
        [[ $3 == '>=' ]] || set -- "$1" "$2"
        [[ $1 == -* ]] || need build+run "pc:$1" "$4" "$2"
    done
}

# need_linked TEXT: what -lNAME and calls of pkg-config ask for. The text may be for other systems too.
need_linked() {
    local word
    while read -r word; do
        need build+run "so:${word#*-l}" '' optional
    done < <(grep -oE '(^|[ ="[:space:]])-l[[:alnum:]_+-]+' <<<"$1" | sort -u)
    while read -r word; do
        need_modules "${word#*[ ]}" optional
    done < <(grep -oE '(pkg-config|PKG_?CONFIG[)}]) [[:alnum:] ._+-]+' <<<"$1" | sort -u)
}

# Folders whose files are neither built by default nor installed.
NOT_SHIPPED=(-type d '(' -iname 'test*' -o -iname '*example*' -o -name 'fuzz*' -o -name 'bench*' -o -name contrib
    -o -name subprojects -o -name vendor -o -name 'third*party' -o -name '[._]?*' ')' -prune -o)

# build_text NAME: the text of every build file of that name, the top one first.
build_text() {
    local files
    mapfile -d '' files < <(find . -mindepth 1 -maxdepth 4 "${NOT_SHIPPED[@]}" -type f -name "$1" ! -path "./$1" -print0 |
        sort -z | head -zn 200)
    text_of "$1" "${files[@]}"
}

# calls 'NAME|NAME' TEXT: each call on a line, without its closing bracket. One on an indented line,
# as those under a condition are, starts with a space.
calls() {
    awk -v names="${1,,}" '
        function call(text, next_line,    at, depth, character) {
            for (at = 1; at < 2000; at++) {
                if (at > length(text) && next_line <= NR)
                    text = text " " lines[next_line++]
                character = substr(text, at, 1)
                depth += (character == "(") - (character == ")")
                if (character == "" || (character == ")" && !depth))
                    break
            }
            return substr(text, 1, at - 1)
        }
        { gsub(/\t/, " "); sub(/ # .*/, ""); lines[NR] = substr($0, 1, 4000) }
        END {
            for (n = 1; n <= NR; n++)
                for (rest = " " lines[n]; match(tolower(rest), "[^a-z0-9_](" names ") *[(]"); rest = substr(rest, 2)) {
                    rest = substr(rest, RSTART + 1)
                    print (lines[n] ~ /^ / ? " " : "") call(rest, n + 1)
                    sub(/^[^(]*/, "", rest)
                    rest = " " rest
                }
        }' <<<"$2"
}

# need_interpreters TEXT: those of the scripts that the text installs, or that are plainly programs.
need_interpreters() {
    local file line name
    while IFS= read -rd '' file; do
        name=${file##*/} && name=${name%.in}
        [[ ${name%.*} == "${pn}" || ${file} == ./bin/* || $1 == *[\ /\'\"=]"${name}"?([\ \'\"$'\n\t']*) ]] || continue
        read -rn 200 line <"${file}"
        [[ ${line} =~ ^#!\ *([^ ]*/env\ +(-S\ +)?|[^ ]*/|@)([[:alnum:]]+) ]] || continue
        name=${BASH_REMATCH[3],,}
        [[ ${name} == @(sh|shell) ]] || need run "bin:${name}"
    done < <(find . -mindepth 1 -maxdepth 3 "${NOT_SHIPPED[@]}" -type f ! -name '*.[cho]' ! -name '*.[ch]pp' -print0 |
        head -zn 5000 | xargs -0r grep -lIZ -m1 '^#!' | sort -z)
}
