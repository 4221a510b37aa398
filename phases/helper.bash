# SPDX-License-Identifier: GPL-2.0-or-later
# Runs one helper as a program, for find -exec, xargs and makefiles. bin/ leads here.

# shellcheck source=library.bash
source "${EXBUILD_LIB}/phases/library.bash"

strip() {
    [[ ${EXHERES_PHASE} != install ]] ||
        die_unless_nonfatal "strip was run in src_install; exbuild strips the image itself," \
            "so turn it off in the build system, such as with STRIP=true or without install -s" ||
        return
    exec "${EXBUILD_STRIP:?strip is not installed}" "$@"
}

"$@"
