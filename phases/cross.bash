# SPDX-License-Identifier: GPL-2.0-or-later
# The helpers that answer otherwise in a cross build.

exhost() {
    case $1 in
        --build) echo "${CHOST}" ;;
        --target) echo "${EXBUILD_TARGET}" ;;
        --tool-prefix) echo "${EXBUILD_TARGET}-" ;;
        --is-native)
            [[ $2 == -q || $2 == --quiet ]] || echo 1
            return 1
            ;;
        --host) die "exhost --host is banned; use exhost --target" ;;
        *) die "exhost does not know '$1'; use --build, --target, --tool-prefix or --is-native" ;;
    esac
}
