# SPDX-License-Identifier: GPL-2.0-or-later
# Packing, beside the tools that one would use by hand, and its memory as images grow.
#
# Each image is built once. What is timed is a run that finds the build in the cache and the output
# folder empty: the scan, the packing and the indexes. BENCH_HUGE=1 adds an image of 5 GB.

# image NAME <SRC_INSTALL
image() {
    mkdir -p "tree/packages/bench/$1"
    {
        echo 'SUMMARY=Bench SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 RESTRICT=strip'
        echo 'src_install() { dodir /usr/share/data; cd "${IMAGE}"usr/share/data'
        cat
        echo '}'
    } >"tree/packages/bench/$1/$1-1.exheres-0"
    "$EXBUILD" --repo tree -o "built/$1" -f "${2-mpk}" "bench/$1" >/dev/null 2>&1
}

# pack_seconds RUNS NAME FORMATS
pack_seconds() {
    seconds "$1" "$EXBUILD --repo tree -o out -f $3 bench/$2" --prepare 'rm -rf out'
}

# pack_mib NAME [OPTION]...
pack_mib() {
    rm -rf out
    peak_mib "$EXBUILD" --repo tree -o out "bench/$1" "${@:2}"
}

details() {
    printf '%.2f s beside %.2f s' "$1" "$2"
}

# 80 MB as a real package has them: headers, then libraries, from this host. Here they are data, so
# the libraries get another first byte, and are neither loaded nor asked what they link.
image real image <<'EOF'
    pick() {
        find "${@:2}" -printf '%p %s\n' | sort | awk -v room="$1" '(room -= $2) > 0 { print $1 }' |
            xargs cp --parents -t .
    }
    pick 20e6 /usr/include -type f -readable
    pick 60e6 /usr/lib/*-linux-gnu/ -maxdepth 1 -type f -readable -size -6M
    for file in usr/lib/*/*; do printf - 1<>"${file}"; done
    exverbatim /usr/share/data
EOF
tree=built/real/image/bench/real-1

pack_seconds 1 real conda >/dev/null
size=$(stat -c %s out/conda/*/real-*.tar.bz2)
cph extract --dest extracted out/conda/*/real-*.tar.bz2 >/dev/null
read -r figure cph conda < <(in_turns 5 \
    "sh -c 'rm -f peer.tar.bz2; cph create extracted peer.tar.bz2 --out-folder .'" \
    "$EXBUILD --repo tree -o out -f conda bench/real" --prepare 'rm -rf out')
lbzip2=$(seconds 3 "tar -C $tree -I 'lbzip2 -9' -cf peer.lbzip2 .")
row 'conda of 80 MB: times as fast as cph' "$figure" '>= 1.8' \
    "$(details "$conda" "$cph"); lbzip2 takes $(printf %.2f "$lbzip2") s"
row 'conda of 80 MB: size / cph' "$(ratio "$size" "$(stat -c %s peer.tar.bz2)")" '<= 1.02' "$size bytes"

conda=$(pack_seconds 1 real 'conda-v2 --compression best')
size=$(stat -c %s out/conda/*/real-*.conda)
cph=$(seconds 1 'cph create extracted peer.conda --out-folder .' --prepare 'rm -f peer.conda')
row 'best .conda of 80 MB: times as fast as cph' "$(ratio "$cph" "$conda")" '> 1' "$(details "$conda" "$cph")"
row 'best .conda of 80 MB: size / cph' "$(ratio "$size" "$(stat -c %s peer.conda)")" '<= 1.02' "$size bytes"

read -r figure all peers < <(in_turns 5 "$EXBUILD --repo tree -o out bench/real" \
    "sh -c 'tar -C $tree -I \"bzip2 -9\" -cf peer.bz2 . && tar -C $tree -I \"zstd -9\" -cf peer.zst . && zip -qry peer.zip $tree'" \
    --prepare 'rm -rf out peer.zip')
row 'three formats of 80 MB / bzip2 + zstd + zip' "$figure" '' \
    "$(details "$all" "$peers"), $(pack_mib real) MiB"

for count in 20 200; do
    image "files$count" <<EOF
    for folder in {1..$count}; do
        mkdir \$folder
        for file in {1..1000}; do echo "\$folder \$file" >\$folder/file-\$file.txt; done
    done
EOF
done
few=$(pack_seconds 3 files20 mpk,conda,egg) many=$(pack_seconds 1 files200 mpk,conda,egg)
row '200,000 files / 20,000: time' "$(ratio "$many" "$few")" '<= 12' "$(details "$many" "$few")"
few=$(pack_mib files20) many=$(pack_mib files200)
row '200,000 files / 20,000: memory' "$(ratio "$many" "$few")" '<= 10' "$many MiB beside $few MiB"

if [[ -n ${BENCH_HUGE-} ]]; then
    # One file is over 4 GB. Noise fills the compressors' buffers most.
    image huge <<<'truncate -s 4900M large; head -c 100M /dev/urandom >>large'
    peak=$(pack_mib huge -j64 -f mpk,conda,conda-v2,egg)
    row 'peak MiB for an image of 5 GB' "$peak" '< 256' 'all four formats at once, with -j64'
    large=share/data/large sound=0
    expected=$(tar -xOf out/conda/*/huge-*.tar.bz2 --occurrence info/paths.json | jq -r '.paths[0].sha256')
    for reader in "tar -xOf out/mpk/huge_* ./$large" "tar -xOf out/conda/*/huge-*.tar.bz2 $large" \
        "unzip -p out/conda/*/huge-*.conda 'pkg-*' | tar --zstd -xO $large" "unzip -p out/egg/huge-* EGG-INFO/usr/$large"; do
        [[ $(bash -c "$reader" | openssl sha256 -r) != "$expected "* ]] || sound=$((sound + 1))
    done
    row 'formats that give back a file of 5 GB' "$sound" '== 4' 'read by tar and unzip'
fi
