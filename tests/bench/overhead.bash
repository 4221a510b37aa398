# SPDX-License-Identifier: GPL-2.0-or-later
# What exbuild adds to a build: an empty package, and many calls of a helper.

# shellcheck source=tests/bench/lib/paludis.bash
source "$PROJECT/tests/bench/lib/paludis.bash"

mkdir -p packages/bench/{empty,doins}
header='SUMMARY=Bench SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 HOMEPAGE=https://example.org WORK=${WORKBASE}'
echo "$header" >packages/bench/empty/empty-1.exheres-0

empty=("$EXBUILD" --force bench/empty)
read -r figure ours floor < <(in_turns 51 "${empty[*]}" 'bwrap --unshare-all --ro-bind / / bash -c :' --warmup 1)
row 'Empty package in three formats / bwrap' "$figure" '' \
    "$(ratio "$ours" .001) ms, floor $(ratio "$floor" .001) ms, $(peak_mib "${empty[@]}") MiB"
if paludis_set_up . ''; then
    theirs=$(seconds 3 "./cave perform install --destination installed =bench/empty-1::tree" \
        --prepare 'find paludis/root/db -mindepth 1 -delete')
    row 'Empty package: times as fast as Paludis' "$(ratio "$theirs" "$ours")" '' "$(ratio "$theirs" 1) s, with no packing"
fi

strace -f -qq -e trace=fork,vfork,clone,clone3 -e signal=none -o trace "${empty[@]}" &>/dev/null
row 'Empty package, processes' $((1 + $(grep -E '^[0-9]+ +(v?fork|clone3?)\(' trace | grep -vc CLONE_THREAD))) \
    '<= 25' 'threads not counted'

# Both loops are timed from inside, in the same folder of the same build.
cat >packages/bench/doins/doins-1.exheres-0 <<EOS
$header
src_install() {
    local i start middle
    for i in {1..1000}; do echo \${i} >\${i}; done
    insinto /usr/share/ours
    dodir /usr/share/theirs
    start=\${EPOCHREALTIME/.}
    for i in {1..1000}; do doins \${i}; done
    middle=\${EPOCHREALTIME/.}
    for i in {1..1000}; do install -m0644 \${i} "\${IMAGE}"/usr/share/theirs; done
    elog timed \$((middle - start)) \$((\${EPOCHREALTIME/.} - middle))
}
EOS
doins=("$EXBUILD" --force -f image bench/doins)
read -r _ ours floor < <(for _ in 1 2 3; do "${doins[@]}" 2>&1; done | grep -o 'timed .*' | sort -nk2 | sed -n 2p)
row '1,000 doins / 1,000 install' "$(ratio "$ours" "$floor")" '<= 0.15' \
    "$(ratio "$ours" 1000) ms, floor $(ratio "$floor" 1000) ms, $(peak_mib "${doins[@]}") MiB"
if [[ -x cave ]]; then
    read -r _ theirs _ < <(./cave perform install --destination installed =bench/doins-1::tree 2>&1 | grep -o 'timed .*')
    row '1,000 doins: times as fast as Paludis' "$(ratio "$theirs" "$ours")" '' "$(ratio "$theirs" 1e6) s"
fi
