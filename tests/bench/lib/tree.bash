# SPDX-License-Identifier: GPL-2.0-or-later
# Makes ./tree, a copy of BENCH_TREE or a generated one, and sets `profile` to its profile, if any.

# Recipes with about as much to source as real ones have: exlibs that call helpers in $( ).
generate() {
    local header=$'# Copyright 2026 the exbuild authors\n# Distributed under the terms of the GNU General Public License v2' i
    mkdir -p tree/exlibs
    for i in 1 2 3; do
        cat >"tree/exlibs/kind$i.exlib" <<EOF
$header
myexparam flavour=plain
export_exlib_phases src_install
KIND${i}_SERIES=\$(ever range 1-2)
KIND${i}_FLAVOUR=\$(exparam flavour)
KIND${i}_PREFIX=/usr/\$(exhost --target)
DEPENDENCIES="build: bench/package0[>=1]"
kind${i}_src_install() {
    default
    edo rm -f "\${IMAGE}\${KIND${i}_PREFIX}"/lib/*.la
}
EOF
    done
    for ((i = 0; i < 800; i++)); do
        mkdir -p "tree/packages/bench/package$i"
        cat >"tree/packages/bench/package$i/package$i-1.2.3.exheres-0" <<EOF
$header
$( ((i)) && echo 'require kind1 kind2 [ flavour=rich ] kind3')
SUMMARY="A package to measure with"
HOMEPAGE="https://example.org/\${PN}"
DOWNLOADS="https://example.org/\$(ever major)/\${PNV}.tar.xz"
LICENCES="GPL-2"
SLOT="0"
PLATFORMS="~amd64"
MYOPTIONS="doc [[ description = [ Build the manual ] ]]"
DEPENDENCIES="build+run: doc? ( bench/package$((i / 2)) )"
src_configure() {
    econf \$(option_enable doc)
}
EOF
    done
}

if [[ ${BENCH_TREE-} ]]; then cp -a "$BENCH_TREE" tree; else generate; fi
profile=${BENCH_PROFILE-}
profile=${profile/#"${BENCH_TREE:-tree}"/tree}
