# SPDX-License-Identifier: GPL-2.0-or-later
# Sourcing a recipe, and the rules that hold for its global scope.

# The DEFAULT_SRC_* parameters as the global scope left them.
declare -gA __ex_fixed=()

# Sources the recipe, then runs the given command. That happens in one function, so that what the
# recipe made with `declare` or `local` is still there.
__ex_with_recipe() {
    local __ex_file __ex_then=("$@")
    WORK=${WORKBASE}/${PNV}
    P=${PNV} PF=${PNVR} A=${ARCHIVES} D=${IMAGE} T=${TEMP} S=${WORK} WORKDIR=${WORKBASE}
    FILESDIR=${FILES} DISTDIR=${FETCHEDDIR}

    __ex_open "${__ex_recipe}"
    set --
    # shellcheck source=/dev/null
    source "${__ex_file}"
    __ex_sourced $? "${__ex_recipe}"
    __ex_reset_shell
    __ex_check_names
    __ex guard __ex_defined ''
    "${__ex_then[@]}"
}

# __ex_refuse VARIABLE MESSAGE...: exbuild then looks for the line that sets it.
__ex_refuse() {
    __ex send culprit "$1"
    die "${@:2}"
}

__ex_refuse_foreign_names() {
    local name
    for name in DEPEND:DEPENDENCIES RDEPEND:DEPENDENCIES PDEPEND:DEPENDENCIES IUSE:MYOPTIONS \
        USE:MYOPTIONS KEYWORDS:PLATFORMS LICENSE:LICENCES LICENSES:LICENCES LICENCE:LICENCES \
        'PROVIDE:a virtual package'; do
        set -- "${name%:*}"
        [[ -z ${!1} ]] || __ex_refuse "$1" "$1 is not a variable of exheres-0; use ${name#*:}"
    done
}

__ex_check_names() {
    local name
    [[ -z ${DEPEND}${RDEPEND}${PDEPEND}${IUSE}${USE}${KEYWORDS}${LICENSE}${LICENSES}${LICENCE}${PROVIDE} ]] ||
        __ex_refuse_foreign_names
    [[ -z ${SRC_URI+set} || -z ${DOWNLOADS+set} ]] ||
        __ex_refuse SRC_URI "both SRC_URI and DOWNLOADS are set; keep one"

    for name in "${!DEFAULT_SRC_@}" "${!DEFAULT_PKG_@}" "${!UPSTREAM_@}"; do
        case ${name} in
            DEFAULT_SRC_PREPARE_PATCHES | DEFAULT_SRC_COMPILE_PARAMS | DEFAULT_SRC_TEST_PARAMS) ;;
            DEFAULT_SRC_CONFIGURE_PARAMS | DEFAULT_SRC_CONFIGURE_OPTIONS) ;;
            DEFAULT_SRC_CONFIGURE_OPTION_ENABLES | DEFAULT_SRC_CONFIGURE_OPTION_WITHS) ;;
            DEFAULT_SRC_CONFIGURE_TESTS | DEFAULT_SRC_INSTALL_PARAMS | DEFAULT_SRC_INSTALL_EXCLUDE) ;;
            DEFAULT_SRC_INSTALL_EXTRA_DOCS | DEFAULT_SRC_INSTALL_EXTRA_PREFIXES) ;;
            DEFAULT_SRC_INSTALL_EXTRA_SUBDIRS) ;;
            UPSTREAM_CHANGELOG | UPSTREAM_DOCUMENTATION | UPSTREAM_RELEASE_NOTES) ;;
            *) __ex_refuse "${name}" "${name} is not a known variable, and its prefix is reserved" ;;
        esac
    done
}

# Adds the exlibs' parts to the recipe's DEPENDENCIES and MYOPTIONS.
__ex_merge_contributions() {
    [[ -z ${DEPENDENCIES} ]] || set -- DEPENDENCIES '' "${DEPENDENCIES}"
    [[ -z ${MYOPTIONS} ]] || set -- "$@" MYOPTIONS '' "${MYOPTIONS}"
    set -- "$@" "${__ex_contributions[@]}"
    __ex_contributions=("$@") DEPENDENCIES='' MYOPTIONS=''
    while (($#)); do
        printf -v "$1" '%s ( %s ) [[ defined-in = [ %s ] ]]' "${!1}" "$3" \
            "${2:-${PNVR}.exheres-0}${2:+.exlib}"
        shift 3
    done
}

# The early form names the work folder S, and gives parameters as strings of words.
__ex_adopt_early_form() {
    local name
    [[ -n ${SRC_URI+set} ]] || return 0
    if [[ ${WORK} == "${WORKBASE}/${PNV}" ]]; then
        WORK=${S}
    else
        S=${WORK}
    fi
    for name in "${!DEFAULT_SRC_@}"; do
        [[ ${!name@a} == *a* ]] || __ex words "${name}" "${!name}"
    done
}

__ex_fix_parameters() {
    local name items
    for name in "${!DEFAULT_SRC_@}"; do
        items="${name}[@]"
        printf -v "__ex_fixed[${name}]" '%q ' "${!items}"
    done
}

__ex_check_parameters() {
    local name items now
    for name in "${!DEFAULT_SRC_@}" "${!__ex_fixed[@]}"; do
        items="${name}[@]"
        printf -v now '%q ' "${!items}"
        [[ ${now} == "${__ex_fixed[${name}]:-"'' "}" ]] ||
            __ex_refuse "${name}" "${name} was changed in ${__ex_phase}; set it in global scope only"
    done
}
