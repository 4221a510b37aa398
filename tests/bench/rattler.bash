# SPDX-License-Identifier: GPL-2.0-or-later
# Whole builds beside rattler-build's, of the same script. Each finds its caches warm, but has no
# earlier result and an empty output folder.

# shellcheck source=tests/bench/lib/rattler.bash
source "$PROJECT/tests/bench/lib/rattler.bash"

# compare WORK TARGET ROUNDS NAME [tar-bz2]
compare() {
    local format=conda-v2 figure their_time our_time
    [[ -z ${5-} ]] || format=conda
    read -r figure their_time our_time < <(in_turns "$3" \
        "$THEIRS --recipe yaml/$4 --package-format ${5-conda}" "$OURS ${channel[*]} -f $format bench/$4" \
        --prepare 'rm -rf ours theirs cache/exbuild/results' "${warm[@]}")
    row "$1: times as fast" "$figure" ">= $2" "$(printf '%.3f s beside %.3f s' "$our_time" "$their_time")"
}
channel=() warm=(--warmup 1)

recipes one - <<<'mkdir -p $DESTDIR$PREFIX/share; echo one >$DESTDIR$PREFIX/share/one.txt'
compare 'One file' 2.5 31 one

recipes many - <<'EOS'
for folder in {1..20}; do
    mkdir -p $DESTDIR$PREFIX/share/many/$folder && cd $DESTDIR$PREFIX/share/many/$folder
    for file in {1..1000}; do echo "$folder $file" >file-$file.txt; done
done
EOS
warm=()
compare '20,000 files' 3 5 many

# Headers and libraries of this host. Here they are data, so the libraries get another first byte.
recipes large - <<'EOS'
mkdir -p $DESTDIR$PREFIX/share/large && cd $DESTDIR$PREFIX/share/large
pick() { find "${@:2}" -printf '%p %s\n' | sort | awk -v room=$1 '(room -= $2) > 0 { print $1 }' | xargs cp --parents -t .; }
pick 15e6 /usr/include -type f -readable
pick 45e6 /usr/lib/*-linux-gnu/ -maxdepth 1 -type f -readable -size -6M
for file in usr/lib/*/*; do printf - 1<>$file; done
EOS
compare '60 MB as .conda' 3 3 large
our_size=$(stat -c %s ours/conda/*/large-*.conda)
$THEIRS --recipe yaml/large &>/dev/null
row '60 MB as .conda: size' "$(ratio "$our_size" "$(stat -c %s theirs/*/large-*.conda)")" '<= 1.05' "$our_size bytes"
compare '60 MB as .tar.bz2' 2.5 3 large tar-bz2

use_channel
channel=(--channel "$CHANNEL") warm=(--warmup 1)
program='echo "#include <zlib.h>
int main(void) { return !zlibVersion(); }" >program.c
mkdir -p $DESTDIR$PREFIX/bin
$CC $CFLAGS $LDFLAGS program.c -lz -o $DESTDIR$PREFIX/bin/program'
recipes small - gcc sys-libs/zlib <<<"$program"
recipes numeric - gcc sys-libs/zlib dev-python/numpy <<<"$program"
compare 'A C program on gcc and zlib' 3 11 small
compare 'The same with numpy' 5 11 numeric
