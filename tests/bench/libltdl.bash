# SPDX-License-Identifier: GPL-2.0-or-later
# A whole build of libltdl in three formats, beside the same commands typed by hand.
#
# BENCH_ROUNDS sets the number of rounds.

"$PROJECT/tools/example-sources" distfiles libltdl

cat >by-hand <<'EOF'
set -e
tar -xf distfiles/libltdl-*.tar.gz -C hand
cd hand/libltdl-*
image=$PWD/../image machine=$(uname -m)-pc-linux-gnu
export CC=cc CFLAGS='-O2 -pipe'
AUTOMAKE='automake --foreign' autoreconf --force --install
./configure --build="$machine" --host="$machine" --prefix=/opt/ltdl --disable-dependency-tracking \
    --disable-silent-rules --enable-fast-install --enable-ltdl-install --disable-static
make -j"$(nproc)"
make -j"$(nproc)" check
make DESTDIR="$image" install
cd "$image"
strip --strip-unneeded opt/ltdl/lib/libltdl.so.*.*.*
tar -I 'bzip2 -9' -cf ../ltdl.tar.bz2 .
tar -I 'zstd -9' -cf ../ltdl.tar.zst .
zip -qry ../ltdl.zip .
EOF

build="$EXBUILD --repo $PROJECT/examples --distdir distfiles --offline --force -o out libltdl"
read -r figure ours theirs < <(in_turns "${BENCH_ROUNDS:-5}" "/usr/bin/time -f %M -o memory $build" \
    'env -i PATH=/usr/bin:/bin sh by-hand' --prepare "sh -c 'rm -rf hand out; mkdir hand'")
mapfile -t rounds < <(sort -g rounds)
row 'libltdl / the same commands by hand' "$figure" '<= 1.05' \
    "$(printf '%.2f s beside %.2f s; rounds from %s to %s; %s MiB' "$ours" "$theirs" \
        "${rounds[0]%% *}" "${rounds[-1]%% *}" "$(($(<memory) / 1024))")"
