# SPDX-License-Identifier: GPL-2.0-or-later
# The build systems. read_NAME learns what the build files say. Once the package has its name,
# plan_NAME sets `exlib`, adds the recipe's last lines to `body`, and says what is needed.
# shellcheck disable=SC2016 # the recipe expands these

# The first file that is there decides. A makefile is often only a front for another system.
SYSTEMS=(PKG-INFO:python Makefile.PL:perl Build.PL:perl meson.build:meson configure:autotools
    CMakeLists.txt:cmake configure.ac:autotools configure.in:autotools Cargo.toml:cargo go.mod:go
    setup.py:python pyproject.toml:python GNUmakefile:make makefile:make Makefile:make)

# Sets `system`, and enters its `subfolder` if the build files are not at the top.
choose_system() {
    local row folder
    for folder in . src source "${stem%%[-_]?(v)[0-9]*}"; do
        for row in "${SYSTEMS[@]}"; do
            system=${row#*:} build_file=${row%:*}
            [[ -f ./${folder}/${build_file} && ${folder} != .. ]] || continue
            # Projects in any language keep their linters' settings in a pyproject.toml.
            [[ ${build_file} != pyproject.toml ]] ||
                grep -qE '^\[(build-system|project)\]' "./${folder}/${build_file}" || continue
            [[ ${folder} == . ]] || subfolder=${folder}
            cd "./${folder}" || exit
            return
        done
    done
    system=unknown
}

# learn_from COMMAND...: takes lines of "KEY VALUE" and of "need LABEL WORD [MINIMUM]".
learn_from() {
    local key value label word minimum
    while read -r key value; do
        read -r label word minimum <<<"${value}"
        case ${key} in
            need) need "${label}" "${word}" "${minimum}" ;;
            todo) todo+=("${value}") ;;
            *) learn "${key}" "${value}" ;;
        esac
    done < <("$@" || echo "todo $1 could not read the project's metadata; check DEPENDENCIES")
}

# installs MAKEFILE-TEXT
installs() {
    grep -qE '^([^:=[:space:]]+ +)*install( [^:=]*)?:' <<<"$1"
}

# install_program MAKEFILE-TEXT: for a makefile that only compiles.
install_program() {
    local name=${pn//+/.}
    if ! grep -qE "^${name} *:|= *${name} *\$|-o ${name}\\b" <<<"$1"; then
        todo+=("the makefile has no target install; write src_install")
        return
    fi
    body+=('' 'src_install() {' '    dobin ${PN}')
    [[ ! -f ${pn}.1 ]] || body+=('    doman ${PN}.1')
    body+=('    emagicdocs' '}')
}

read_unknown() { :; }

plan_unknown() {
    todo+=("no known build system was found, so this is a skeleton; write its phases")
    body+=('src_install() {' '    die "This recipe does not yet say what to install"' '}')
}

read_autotools() {
    local fields script
    text=$(text_of configure.ac configure.in)
    IFS=, read -ra fields < <(calls AC_INIT "${text}" | tr -d '[]')
    script=$(grep -aE -m9 '^PACKAGE_[A-Z]+=' configure)
    learn_match declared_name "PACKAGE_TARNAME='([^']*)" "${script}"
    learn_match declared_version "PACKAGE_VERSION='([^']*)" "${script}"
    learn_match homepage "PACKAGE_URL='([^']*)" "${script}"
    ((${#fields[@]} < 2)) || learn declared_name "${fields[3]:-${fields[0]#*\(}}"
    learn declared_version "${fields[1]}"
    learn homepage "${fields[4]}"
}

plan_autotools() {
    local call fields library automake=none
    if [[ ! -f configure ]]; then
        [[ ! -f Makefile.am ]] || automake=
        exlib="autotools${automake:+ [ supported_automake=[ none ] ]}"
        [[ ${text} != *@(LT_INIT|_PROG_LIBTOOL)* ]] || exlib='autotools [ need_libtool=true ]'
    elif ! grep -qai 'generated .*autoconf' configure; then
        body+=('src_configure() {' '    edo ./configure --prefix="$(exprefix /usr/$(exhost --target))"' '}')
        need_linked "$(text_of configure Makefile Makefile.in)"
    elif [[ ! -x configure ]]; then
        body+=('src_prepare() {' '    default' '    edo chmod +x configure' '}')
    fi
    while IFS= read -r call; do
        IFS=, read -ra fields <<<"${call#*\(}"
        case ${call} in
            PKG_*) need_modules "${fields[1]}" "${fields[3]:+optional}" ;;
            \ PKG_*) need_modules "${fields[1]}" optional ;;
            ?(\ )AC_CHECK_LIB*) need build+run "so:${fields[0]// /}" '' optional ;;
            *) for library in ${fields[1]//[*?]/}; do need build+run "so:${library}" '' optional; done ;;
        esac
    done < <(calls 'PKG_CHECK_MODULES|AC_CHECK_LIB|AC_SEARCH_LIBS' \
        "$(sed -E 's/(.)(AC_CHECK_LIB|AC_SEARCH_LIBS|PKG_CHECK_MODULES)/\1\n \2/g' <<<"${text}")" | tr -d '[]"')
    [[ ! -f Makefile.in ]] || installs "$(text_of Makefile.in)" || install_program "$(text_of Makefile.in)"
    need_linked "${text}"
    need_interpreters "$(build_text Makefile.am | grep -E '_(SCRIPTS|DATA) *\+?=' | grep -vE 'noinst_|check_')"
}

read_cmake() {
    local project
    text=$'\n'$(build_text CMakeLists.txt)
    project=$(calls project "${text}" | head -n1)
    learn_match declared_name '\( *"?([^ "]+)' "${project}"
    learn_match declared_version ' VERSION +"?([^ "]+)' "${project}"
    learn_match homepage ' HOMEPAGE_URL +"?([^ "]+)' "${project}"
    [[ ! ${project} =~ [[:space:]]DESCRIPTION[[:space:]]+\"((\\.|[^\"\\])*)\" ]] ||
        learn summary "$(unescape "${BASH_REMATCH[1]}")"
}

plan_cmake() {
    local call words optional
    exlib=cmake
    while IFS= read -r call; do
        read -ra words <<<"${call#*\(}"
        optional=optional
        [[ ${call} != [!\ ]*' REQUIRED'* ]] || optional=
        if [[ ${call,,} == ?(\ )find_package* ]]; then
            need build+run "cmake:${words[0],,}" "${words[1]}" "${optional}"
        else
            call=" ${words[*]:1} "
            need_modules "${call//@(REQUIRED|QUIET|IMPORTED_TARGET|GLOBAL)/}" "${optional}"
        fi
    done < <(calls 'find_package|pkg_check_modules|pkg_search_module' "${text}" | tr -d '"')
    while read -r call; do
        need build+run "so:${call}" '' optional
    done < <(calls target_link_libraries "${text}" | cut -d'(' -f2 | tr -s ' ' '\n' | grep -xFf <(printf '%s\n' "${!known[@]}" | sed -n 's/^so://p'))
    need_interpreters "$(calls install "${text}")"
}

read_meson() {
    local project string="'((\\\\.|[^'\\\\])*)'"
    text=$'\n'$(build_text meson.build)
    project=$(calls project "${text}" | head -n1)
    learn_match declared_name "\\( *${string}" "${project}"
    learn_match declared_version "[ ,]version *: *${string}" "${project}"
    learn_match licence "[ ,]license *: *\\[? *${string} *(\\]|, *[a-z]|,? *\$)" "${project}"
    project=$(calls generate "${text}" | head -n1)
    learn_match summary "description *: *${string}" "${project}"
    learn_match homepage "url *: *${string}" "${project}"
}

plan_meson() {
    local call name minimum optional
    exlib=meson
    while IFS= read -r call; do
        [[ ${call} =~ \(\ *\'([^\']+)\' ]] || continue
        name=${BASH_REMATCH[1]} optional=optional minimum=
        [[ ${call} == @(\ *|*fallback*) || (${call} == *required* && ! ${call} =~ required\ *:\ *true) ]] || optional=
        [[ ! ${call} =~ version\ *:\ *\[?\'\>=\ *([0-9.]+) ]] || minimum=${BASH_REMATCH[1]}
        case ${call} in
            ?(\ )dependency*) need build+run "pc:${name}" "${minimum}" "${optional}" ;;
            *) need build+run "so:${name}" '' "${optional}" ;;
        esac
    done < <(calls 'dependency|find_library' "${text}")
    need_interpreters "$(calls 'install_data|configure_file' "${text}")"
}

read_make() {
    local included
    mapfile -t included < <(sed -nE 's/^-?include +([[:alnum:]_][[:alnum:]_/-]*(\.[[:alnum:]]+)?)\s*$/\1/p' "${build_file}")
    text=$'\n'$(text_of "${build_file}" "${included[@]}")
    learn_match declared_version $'\nVERSION[ \t]*[:?]?=([^\n]*)' "${text}"
}

# A makefile has no standard names, so each variable that holds a folder to install into is set.
plan_make() {
    local name value folders=() staged=() target='/usr/$(exhost --target)'
    while read -r name value; do
        value=${value#/usr} && value=${value#/local} && value=${value%/}
        case ${value} in
            /man*) value=/usr/share${value} ;;
            /share*) value=/usr${value} ;;
            /etc*) ;;
            *) value=${target}${value} ;;
        esac
        [[ " ${folders[*]}" != *" ${name}="* ]] || continue
        folders+=("${name}=${value}") staged+=("${name}=\"\${IMAGE}\"${value}")
    done < <(sed -nE 's,^(export +)?(\w*prefix|\w*(bin|lib|man[0-9]?|data|doc|share|inc|include|conf|install)_?dir)\s*[:?]?=\s*((/usr|/etc)[[:alnum:]/_.-]*|\$[({]HOME[)}])\s*$,\2 \4,Ip' \
        <<<"${text}" | sed 's/ \$.*/ \/usr/; 200q')
    if ((!${#folders[@]})) && [[ ${text} =~ \$[\({](PREFIX|prefix)[\)}] ]]; then
        folders=("${BASH_REMATCH[1]}=${target}") staged=("${BASH_REMATCH[1]}=\"\${IMAGE}\"${target}")
    fi
    ((!${#folders[@]})) || body+=("DEFAULT_SRC_COMPILE_PARAMS=( ${folders[*]} )")

    if ! installs "${text}"; then
        install_program "${text}"
    elif [[ ${text} == *\$['({']DESTDIR[')}']* ]] && ! grep -qE '^DESTDIR\s*[:?]?=\s*\S' <<<"${text}"; then
        ((!${#folders[@]})) || body+=('DEFAULT_SRC_INSTALL_PARAMS=( "${DEFAULT_SRC_COMPILE_PARAMS[@]}" )')
    elif ((${#folders[@]})); then
        body+=('' 'src_install() {' "    dodir ${target}/bin" "    emake -j1 ${staged[*]} install" '    emagicdocs' '}')
    else
        todo+=("the makefile takes neither DESTDIR nor a prefix; write src_install")
    fi
    need_linked "${text}"
    need_interpreters "$(grep -iE $'^\t.*\\b(install|cp)\\b|^\\w*(scripts?|bins?|progs?|programs?)\\s*[:?+]?=' <<<"${text}")"
}

read_python() {
    learn_from python3 -I "${parts}"/python.py
}

plan_python() {
    local backend=${fact[backend]//[^[:alnum:]_-]/}
    if [[ -f setup.py && ${backend:-setuptools} == setuptools && -z ${fact[pep621]} ]]; then
        exlib=setup-py
    else
        exlib=py-pep517
        [[ ${backend:-setuptools} == setuptools ]] || exlib+=" [ backend=${backend} ]"
    fi
}

read_perl() {
    learn_from perl "${parts}"/perl.pl
}

plan_perl() {
    exlib=perl-module
}

unescape() {
    sed -E 's/\\[nt]/ /g; s/\\(.)/\1/g' <<<"$1"
}

read_cargo() {
    local key field
    text=$'\n'$(text_of Cargo.toml | awk '/^\[/ { on = /^\[(workspace\.)?package\]/ } on')
    for key in name version description:summary homepage repository:homepage license:licence; do
        field=$'\n'"${key%:*} *= *(\"\"\"|\")((\\\\.|[^\"\\\\])*)\""
        [[ ! ${text} =~ ${field} ]] || learn "${key#*:}" "$(unescape "${BASH_REMATCH[2]}")"
        learn_match "${key#*:}" $'\n'"${key%:*} *= *'([^']+)'" "${text}"
    done
}

plan_cargo() {
    local members=(*/src/main.rs */*/src/main.rs) library
    exlib=cargo
    if [[ -f src/main.rs || -d src/bin ]] || grep -q '^\[\[bin\]\]' Cargo.toml; then
        :
    elif ((${#members[@]} == 1)) && grep -q '^\[workspace' Cargo.toml; then
        exlib="cargo [ crate_path=$(word "${members[0]%/src/main.rs}") ]"
    else
        todo+=("the crate has no program of its own; say which to build with crate_path=")
    fi
    # By convention, the crate NAME-sys links the library NAME.
    while read -r library; do
        [[ -z ${known[pc:${library}]} ]] || need build+run "pc:${library}" '' optional
    done < <(sed -nE 's/^name = "(.*)-sys"/\1/p' Cargo.lock)
}

read_go() {
    local module
    module=$(sed -nE 's/^module\s+"?([^" ]+).*/\1/p' go.mod)
    module=${module%/v+([0-9])}
    learn name "${module##*/}"
    [[ ${module} != @(github.com|gitlab.com|codeberg.org)/* ]] || learn homepage "https://${module}"
}

plan_go() {
    local mains main others=
    mapfile -t mains < <(find . -mindepth 1 "${NOT_SHIPPED[@]}" -name internal -prune -o -name '*.go' ! -name '*_test.go' -print0 |
        xargs -0r grep -lZE '^package main\b' | xargs -0r grep -LE '^// ?(go:|\+)build .*(ignore|tools)' |
        sed 's,/[^/]*$,,' | sort -u | grep -E '^[[:alnum:]./_-]+$')
    [[ " ${mains[*]}" != *' ./cmd/'* ]] || mapfile -t mains < <(printf '%s\n' "${mains[@]}" | grep -E '^\.($|/cmd/)')
    exlib=go
    case ${mains[0]} in
        '') todo+=("the module has no main package, so there is no program to build") ;;
        . | ./cmd/"${pn}") ;;
        *) exlib="go [ package_path=${mains[0]} bin_name=${mains[0]##*/} ]" ;;
    esac
    for main in "${mains[@]:1}"; do
        [[ ${mains[0]} == . && ${main} != ./cmd/* ]] || others+=" ${main}"
    done
    [[ -z ${others} ]] || body+=('src_compile() {' '    go_src_compile' "    ego build -o \"\${TEMP}\"/bin/${others}" '}' ''
        'src_install() {' '    go_src_install' '    dobin "${TEMP}"/bin/*' '}')
}
