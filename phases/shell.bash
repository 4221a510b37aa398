# SPDX-License-Identifier: GPL-2.0-or-later
# The start-up file of --shell: the recipe, the helpers and the state of the last build.

# shellcheck source=driver.bash
source "${EXBUILD_LIB}/phases/driver.bash"

__ex_open_shell() {
    __ex_begin
    __ex_restore_state
    # What the recipe declared is local to a function that is about to return.
    __ex_save_state locals
    __ex_enter_phase "${__ex_steps[0]%:*}" "${__ex_steps[0]#*:}"
    cd "${WORK}" 2>/dev/null || cd "${WORKBASE}" || exit
    __ex_interactive=yes
}

# So that each phase can be called by its name, whether or not the recipe has it.
__ex_define_defaults() {
    local phase
    for phase in "${!__ex_rights[@]}"; do
        # The names come from exbuild's own table.
        declare -F "${phase}" >/dev/null || eval "${phase}() { default_${phase}; }"
    done
}

unset BASH_ENV
__ex baseline
__ex_with_recipe __ex_open_shell
# shellcheck source=/dev/null
source "${TEMP}.exbuild/locals"
__ex_define_defaults
# From here on, die goes back to the prompt.
[[ $- != *i* ]] || export EXBUILD_DIE_SIGNAL=INT
PS1='(${CATEGORY}/${PNVR} ${__ex_phase}) \W \$ '
unset HISTFILE
