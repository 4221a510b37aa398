# SPDX-License-Identifier: GPL-2.0-or-later
# Rebuilding one package over 40 dependencies of 1,000 files each, beside one look at each file.

header='SUMMARY=Bench SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 HOMEPAGE=https://example.org'
for n in {1..40}; do
    mkdir -p "packages/bench/lib$n"
    cat >"packages/bench/lib$n/lib$n-1.exheres-0" <<EOF
$header
src_install() {
    local folder file
    for folder in /usr/\$(exhost --target)/include/\${PN}/{1..10}; do
        dodir "\${folder}"
        for file in {1..100}; do printf '%2000s' "\${file}" >"\${IMAGE}\${folder}/\${file}.h"; done
    done
}
EOF
done
mkdir -p packages/bench/top
echo "$header DEPENDENCIES='build: $(echo bench/lib{1..40})'" >packages/bench/top/top-1.exheres-0

"$EXBUILD" bench/top &>/dev/null
ours=$(seconds 10 "$EXBUILD --force bench/top" --warmup 2)
floor=$(seconds 10 'du -s cache/exbuild/results' --warmup 1)
row 'Rebuild over 40,000 files / du -s of the results' "$(ratio "$ours" "$floor")" '<= 2' \
    "$(ratio "$ours" .001) ms, floor $(ratio "$floor" .001) ms"
