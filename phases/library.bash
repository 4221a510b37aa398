# SPDX-License-Identifier: GPL-2.0-or-later
# Makes this shell fit for recipes: the C builtin, the shell options, every helper and default.
#
# Names that start with __ex or EXBUILD_ are exbuild's own. Functions that run a recipe's code give
# their locals such names, because bash would show any other to that code.

unset LD_PRELOAD
# A bash that exbuild has brought into the sandbox does not start by its own path.
BASH=${EXBUILD_BASH}
if ! enable -f "${EXBUILD_LIB}/builtin.so" __ex; then
    __ex_error="bash ${BASH_VERSION} cannot load exbuild's builtin; after an upgrade of bash, build exbuild again"
    echo "${__ex_error}" >&2
    # What `__ex send die` would write to the channel.
    printf '%s\0' 2 die "${__ex_error}" 2>/dev/null >&200
    exit 1
fi

__ex_reset_shell() {
    set +eufC +o pipefail
    shopt -s extglob globstar expand_aliases
    shopt -u nullglob failglob dotglob nocaseglob nocasematch
    umask 022
    IFS=$' \t\n'
}
__ex_reset_shell
FUNCNEST=500

for __ex_file in "${EXBUILD_LIB}"/phases/{helpers,defaults}/*.bash; do
    # shellcheck source=/dev/null
    source "${__ex_file}"
done
unset __ex_file
# shellcheck source=cross.bash
[[ -z ${EXBUILD_CROSS} ]] || source "${EXBUILD_LIB}/phases/cross.bash"
