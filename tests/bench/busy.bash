# SPDX-License-Identifier: GPL-2.0-or-later
# How busy a tree of small packages keeps two cores, and how much of that work is exbuild's own.
#
# BENCH_BUILD may hold the arguments that build a real tree, such as "--repo DIR --offline NAME...".
# Otherwise the tree is 32 copies of a small autotools project, in chains of four.

# shellcheck source=tests/bench/lib/project.bash
source "$PROJECT/tests/bench/lib/project.bash"

generate() {
    local n
    small_project source
    mkdir -p tree/packages/bench
    for n in {1..32}; do
        mkdir "tree/packages/bench/p$n"
        cat >"tree/packages/bench/p$n/p$n-1.exheres-0" <<EOF
SUMMARY=Bench SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 HOMEPAGE=https://example.org
DOWNLOADS='manual: p.tar.gz' WORK=\${WORKBASE}/p DEFAULT_SRC_CONFIGURE_PARAMS=(--program-suffix=$n)
$( ((n % 4 == 1)) || echo "DEPENDENCIES='build: bench/p$((n - 1))'")
EOF
    done
}

[[ -n ${BENCH_BUILD-} ]] || generate
read -ra arguments <<<"${BENCH_BUILD:---repo tree --distdir source --all}"

# A process's name tells whose it is. The shell that runs the phases counts as the recipes'.
perf record -q -F 199 -o samples -- /usr/bin/time -f '%e %U %S' -o times \
    "$EXBUILD" -j2 -k --json "${arguments[@]}" >results 2>/dev/null || :
read -r wall user system < <(tail -n 1 times)
row 'Small packages with -j2: both cores busy, %' "$(awk "BEGIN { printf \"%.1f\", ($user + $system) / $wall * 50 }")" \
    '>= 90' "$(grep -c '"status": "built"' results) built in $wall s"
row "Small packages with -j2: exbuild's own CPU, %" \
    "$(perf script -i samples -F comm | awk '{ own += $1 ~ /^exbuild/ } END { printf "%.2f", own / NR * 100 }')" '< 2' 'by perf'
