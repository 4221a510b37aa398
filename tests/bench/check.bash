# SPDX-License-Identifier: GPL-2.0-or-later
# A warm check of a whole tree against a cold one, and what one changed recipe costs.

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
command="$EXBUILD --check --repo tree${profile:+ --profile ${profile/#"${BENCH_TREE-}"/tree}}"

# shellcheck disable=SC2086 # the command's words
sourced() { { $command 2>/dev/null || :; } | sed -n '$s/.*(\([0-9]*\) sourced).*/\1/p'; }

cold=$(seconds 1 "$command" --ignore-failure)
warm=$(seconds 10 "$command" --ignore-failure)
row 'warm --check of a tree / cold' "$(ratio "$warm" "$cold")" '<= 0.02' \
    "$(printf '%.3f s and %.1f s, 1/%.0f' "$warm" "$cold" "$(ratio "$cold" "$warm")")"

recipes=(tree/packages/*/*/*.exheres-0)
echo '# Changed' >>"${recipes[-1]}"
row 'recipes sourced again after one changes' "$(sourced)" '== 1' "of ${#recipes[@]}"
