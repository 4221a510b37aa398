# SPDX-License-Identifier: GPL-2.0-or-later
# Runs econf, if there is a configure script, with arguments made from the options.

default_src_configure() {
    __ex_only_in src_configure
    __ex_check_parameters
    [[ -x ${ECONF_SOURCE:-.}/configure ]] || return 0

    local __ex_answers=()
    __ex_ask_each option "${DEFAULT_SRC_CONFIGURE_OPTIONS[@]}"
    __ex_ask_each option_enable "${DEFAULT_SRC_CONFIGURE_OPTION_ENABLES[@]}"
    __ex_ask_each option_with "${DEFAULT_SRC_CONFIGURE_OPTION_WITHS[@]}"
    __ex_ask_each expecting_tests "${DEFAULT_SRC_CONFIGURE_TESTS[@]}"
    econf "${DEFAULT_SRC_CONFIGURE_PARAMS[@]}" "${__ex_answers[@]}"
}

# Calls a helper with the words of each item, and adds the words that it prints to __ex_answers.
__ex_ask_each() {
    local helper=$1 item words answers=${TEMP}.exbuild/answers.${BASHPID}
    shift
    (($#)) || return 0
    for item; do
        __ex words words "${item}"
        "${helper}" "${words[@]}"
    done >"${answers}"
    read -r -d '' -a words <"${answers}"
    __ex_answers+=("${words[@]}")
}
