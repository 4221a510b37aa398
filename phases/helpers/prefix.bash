# SPDX-License-Identifier: GPL-2.0-or-later
# The prefix model: recipes name the standard paths, and build tools get EXPREFIX.
#
# EXBUILD_PREFIX is the standard prefix, /usr/<triplet> or /usr. Without relocation EXPREFIX is the
# same, and all of this does nothing.

# exprefix [-v VARIABLE] PATH
exprefix() {
    local __ex_path=${!#} __ex_part
    [[ $# == 1 || $#$1 == 3-v ]] || die "exprefix takes PATH, or -v VARIABLE PATH"

    if [[ ${EXPREFIX} == "${EXBUILD_PREFIX}" ]]; then
        :
    elif [[ ${__ex_path%/} == /usr ]]; then
        __ex_path=${EXPREFIX}
    elif [[ ${__ex_path}/ == "${EXBUILD_PREFIX}"/* ]]; then
        __ex_path=${EXPREFIX}${__ex_path#"${EXBUILD_PREFIX}"}
    elif [[ ${__ex_path}/ == /usr/share/* || ${__ex_path}/ == /etc/* || ${__ex_path}/ == /var/* ]]; then
        __ex_path=${__ex_path#/usr} __ex_part=${__ex_path#/}
        __ex_path=${EXPREFIX}${__ex_path}
        # Only then is it linked in src_install: a recipe whose tool was told nothing about share/
        # expects to find it below the prefix.
        [[ ${EXHERES_PHASE} == metadata || -n ${__ex_verifying} ]] || __ex prefix-divert "${__ex_part%%/*}" || die "${__ex_error}"
    fi
    if (($# == 1)); then
        printf '%s\n' "${__ex_path}"
    else
        printf -v "$2" %s "${__ex_path}"
    fi
}

# Runs a command. In src_install, the placeholder leads to the standard layout for that time.
__ex_with_prefix() {
    local __ex_status
    if [[ ${EXHERES_PHASE} != install || ${EXPREFIX} == "${EXBUILD_PREFIX}" ]]; then
        "$@"
        return
    fi
    __ex prefix-open || die "${__ex_error}"
    "$@"
    __ex_status=$?
    __ex prefix-close || die "${__ex_error}"
    return "${__ex_status}"
}

# Moves what landed under the placeholder itself to the standard layout.
__ex_settle_prefix() {
    [[ ${EXPREFIX} == "${EXBUILD_PREFIX}" ]] || __ex prefix-settle || die "${__ex_error}"
}

# edo's part in src_install. The links would disturb rmdir, find and their like, so only what
# looks like an installer gets them.
__ex_run_in_install() {
    local __ex_status
    case $1 in
        ./* | ../* | "${WORKBASE}"/* | ninja | cmake | meson | scons | waf | python* | perl | sh | bash)
            __ex_with_prefix "$@"
            ;;
        *)
            "$@"
            __ex_status=$?
            __ex_settle_prefix
            return "${__ex_status}"
            ;;
    esac
}

make() {
    __ex_with_prefix command make "$@"
}

# extool [--borrow-jobs] COMMAND...
extool() {
    local __ex_status __ex_borrowed=0
    if [[ $1 == --borrow-jobs ]]; then
        if [[ -n ${EXBUILD_JOBSERVER} ]]; then
            __ex jobs-borrow __ex_borrowed "${EXBUILD_JOBSERVER%,*}" $((EXJOBS - 1))
            __ex_status=$((__ex_borrowed + 1))
        fi
        shift
        set -- "${@//'{jobs}'/${__ex_status:-${EXJOBS}}}"
    fi
    __ex_show_command "$@"
    __ex_with_prefix "$@"
    __ex_status=$?
    ((__ex_borrowed == 0)) || __ex jobs-repay "${EXBUILD_JOBSERVER#*,}" "${__ex_borrowed}"
    __ex_judge "${__ex_status}" "$1"
}
