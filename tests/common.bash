# SPDX-License-Identifier: GPL-2.0-or-later
# What every test file loads: an empty tree, cache and output folder for each test, and assertions.
# A file with a setup() of its own calls common_setup first.

bats_require_minimum_version 1.5.0

PROJECT=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
EXBUILD=${EXBUILD:-$PROJECT/build/exbuild}
TRIPLET=$(uname -m)-pc-linux-gnu
[[ $TRIPLET == x86_64-* ]] || TRIPLET=${TRIPLET/-pc-/-unknown-}
export PROJECT EXBUILD TRIPLET

common_setup() {
    TREE=$BATS_TEST_TMPDIR/tree
    export XDG_CACHE_HOME=$BATS_TEST_TMPDIR/cache NO_COLOR=1
    unset http_proxy https_proxy ftp_proxy all_proxy HTTP_PROXY HTTPS_PROXY ALL_PROXY MAKEFLAGS
    mkdir -p "$TREE/packages"
    cd "$TREE" || return
}

setup() {
    common_setup
}

exbuild() {
    "$EXBUILD" "$@"
}

# recipe CAT/PKG-VER <BODY: writes a recipe. The body starts at line 2.
recipe() {
    local name=${1%-r+([0-9])}
    name=${name%-scm}
    [[ $name != *-[0-9]* ]] || name=${name%-[0-9]*}
    mkdir -p "$TREE/packages/$name"
    {
        echo 'SUMMARY=Test SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 HOMEPAGE=https://example.org'
        cat
    } >"$TREE/packages/$name/${1#*/}.exheres-0"
}

# exlib NAME <BODY
exlib() {
    mkdir -p "$TREE/exlibs"
    cat >"$TREE/exlibs/$1.exlib"
}

# has TEXT [IN]: the text is in the output of the last `run`.
has() {
    [[ ${2-$output} == *"$1"* ]] || { printf 'missing: %s\nin: %s\n' "$1" "${2-$output}"; return 1; }
}

# lacks TEXT [IN]
lacks() {
    [[ ${2-$output} != *"$1"* ]] || { printf 'unwanted: %s\nin: %s\n' "$1" "${2-$output}"; return 1; }
}

# same FOUND EXPECTED
same() {
    [[ $1 == "$2" ]] || { printf 'found:    %s\nexpected: %s\n' "$1" "$2"; return 1; }
}

shopt -s extglob
