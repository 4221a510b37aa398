# SPDX-License-Identifier: GPL-2.0-or-later
# The end of every install-time program. It needs no exbuild, and runs while the package's files
# are in the prefix:
#
#     bash PROGRAM install|remove PREFIX [conda NAME | mpk NAME | egg METADATA-FOLDER SITE-FOLDER]
# shellcheck disable=SC2030,SC2031 # __ex_plainly has a PATH of its own.

__ex_family=$3 __ex_known_as=$4

# __ex_tell KIND TEXT: conda and rattler hide a script's output, and show this file instead.
__ex_tell() {
    local label
    case $1 in
        note) ;;
        warning) label='warning: ' ;;
        die | error) label='error: ' ;;
        *) return 0 ;;
    esac
    [[ ${__ex_family} != conda || -n ${__ex_output_is_shown} ]] ||
        __ex_print "${__ex_known_as}:" "${label}$2" >>"${EXPREFIX}/.messages.txt"
}

eerror() {
    local IFS=' '
    __ex_print ' * error:' "$@" >&2
    __ex_tell error "$*"
}

__ex_complain() {
    eerror "$@"
    return 1
}

# Runs one of these functions apart from what a phase has done to the shell, and with the host's
# tools, since those of the prefix may be among the files that are moved.
__ex_plainly() (
    set +efC -o pipefail
    shopt -s nullglob dotglob
    shopt -u failglob
    unset -f cp dirname find ln mkdir mktemp realpath rm rmdir touch uniq xargs
    local IFS=$' \t\n' PATH=/usr/bin:/bin:${__ex_host_path} CDPATH=''
    "$@"
)

__ex_run_phase() {
    declare -F -- "$1" >/dev/null || return 0
    __ex_plainly __ex_show_prefix || die "cannot show ${EXPREFIX} under \${ROOT}"
    __ex_offer_programs
    __ex_phase=$1 EXHERES_PHASE=${1#*_}
    cd "${TEMP}" || die "cannot enter ${TEMP}"
    "$1"
    set +eu
    __ex_plainly __ex_hide_prefix || die "cannot copy what $1 made to ${EXPREFIX}"
}

# No installer has a step before the files arrive or after they go, so they are moved aside.
__ex_run_without_files() {
    declare -F -- "$1" >/dev/null || return 0
    __ex_plainly __ex_take_files || die "cannot move the package's files aside for $1"
    __ex_run_phase "$1"
    __ex_plainly __ex_return_files || exit 1
}

# Both phases run in one shell, so the second has the variables of the first.
__ex_run_phases() (
    EXBUILD_PID=${BASHPID} EXBUILD_DIE_SIGNAL=USR1
    trap 'exit 1' USR1
    if [[ $1 == install ]]; then
        __ex_run_without_files pkg_preinst
        __ex_run_phase pkg_postinst
    else
        __ex_run_phase pkg_prerm
        __ex_run_without_files pkg_postrm
    fi
    exit 0
)

__ex_main() {
    local __ex_status=0 __ex_scratch __ex_host_path=${PATH} __ex_aside=${EXPREFIX}/.exbuild-image.$$
    __ex_scratch=$(__ex_plainly mktemp -d) || __ex_complain 'cannot make a temporary folder' || return
    EXBUILD_LIB=/nonexistent EXBUILD_PREFIX=/usr/${CHOST} PATH=${EXPREFIX}/bin:${EXPREFIX}/sbin:${PATH}
    # These are links, so that a recipe that leaves them unquoted works in any prefix.
    ROOT=${__ex_scratch}/root/ TEMP=${__ex_scratch}/temp/ IMAGE=${__ex_scratch}/image/
    D=${IMAGE} T=${TEMP} REPLACING_IDS='' REPLACED_BY_ID=''
    export ROOT TEMP IMAGE EXPREFIX REPLACING_IDS REPLACED_BY_ID
    # A signal ends the phases, and this shell goes on to put the files back.
    trap : HUP INT TERM
    if [[ $1 == install ]]; then __ex_find_replaced; else __ex_find_replacement; fi
    # File times are coarse, so the mark lies a little before now.
    [[ -z ${__ex_names_root} ]] || __ex_plainly touch -d '-2 seconds' "${__ex_scratch}/start"
    __ex_plainly mkdir "${TEMP}" && __ex_run_phases "$1" || __ex_status=1
    trap '' HUP INT TERM
    __ex_plainly __ex_hide_prefix || __ex_status=1
    __ex_plainly __ex_return_files || __ex_status=1
    [[ -z ${__ex_names_root} ]] || __ex_plainly __ex_mend_new_files || __ex_status=1
    __ex_plainly rm -rf "${__ex_scratch}"
    return "${__ex_status}"
}

__ex_main "$1"
