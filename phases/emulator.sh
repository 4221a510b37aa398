#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# emulator.sh PROGRAM NAME [ARGUMENT]...: the kernel starts this for a program of the target.
# Only tests may run one, so that a package is the same whether or not a machine has the emulator.

case ${EXHERES_PHASE-test} in
    test | test_expensive | verify) ;;
    *)
        echo "$1 is for the target, and cannot run here: make it with \${CC_FOR_BUILD}, or take it" \
            "from a build: dependency" >&2
        exit 126
        ;;
esac

# A test may have emptied the environment.
{ read -r emulator && read -r system && read -r libraries; } </exbuild/emulator

program=$1 name=$2
shift 2
case ${emulator} in
    */qemu-*)
        exec "${emulator}" ${system:+-L "${system}"} -0 "${name}" "${program}" "$@"
        ;;
    *)
        export WINEPREFIX=/tmp/.wine-prefix WINEDEBUG="${WINEDEBUG:--all}" WINEDLLOVERRIDES='mscoree,mshtml='
        export WINEPATH="${WINEPATH:+${WINEPATH};}${libraries}"
        # The first start talks of its settings, which a test would take for the program's words.
        [ -d "${WINEPREFIX}" ] || "${emulator}" wineboot --init </dev/null >/dev/null 2>&1
        exec "${emulator}" "${program}" "$@"
        ;;
esac
