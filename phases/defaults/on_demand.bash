# SPDX-License-Identifier: GPL-2.0-or-later
# The phases that explain something to the user.

default_pkg_nofetch() {
    __ex_only_in pkg_nofetch

    local name
    for name in ${ARCHIVES}; do
        [[ -f ${FETCHEDDIR}/${name} ]] || echo "${CATEGORY}/${PNVR} needs ${name}, which could not be fetched"
    done
}

default_pkg_config() {
    __ex_only_in pkg_config
    eerror "${CATEGORY}/${PNVR} has no pkg_config, so there is nothing to configure"
}

default_pkg_bad_options() {
    __ex_only_in pkg_bad_options
    [[ -z ${EX_UNMET_REQUIREMENTS} ]] || eerror "${EX_UNMET_REQUIREMENTS}"
}
