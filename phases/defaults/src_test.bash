# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the target check, or else test, if there is one.

default_src_test() {
    __ex_only_in src_test
    __ex_check_parameters

    # The early form's specification runs the tests one at a time.
    local __ex_target __ex_serial=()
    [[ -z ${SRC_URI+set} ]] || __ex_serial=(-j1)
    for __ex_target in check test; do
        if __ex_has_makefile &&
            command make -j1 -n "${DEFAULT_SRC_TEST_PARAMS[@]}" "${__ex_target}" &>/dev/null; then
            emake "${__ex_serial[@]}" "${DEFAULT_SRC_TEST_PARAMS[@]}" "${__ex_target}"
            return
        fi
    done
    echo "No makefile with a check or test target, so no tests"
}
