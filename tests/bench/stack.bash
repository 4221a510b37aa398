# SPDX-License-Identifier: GPL-2.0-or-later
# Ten packages on conda-forge's compiler, beside rattler-build: all of them, then after one edit.
#
# BENCH_STACK may name a folder with real ones: their archives in sources/, and a file recipes.bash
# that calls `recipes` for each. Otherwise they are copies of a small project, in chains of two.

# shellcheck source=tests/bench/lib/rattler.bash
source "$PROJECT/tests/bench/lib/rattler.bash"
# shellcheck source=tests/bench/lib/project.bash
source "$PROJECT/tests/bench/lib/project.bash"

OURS+=" --channel $CHANNEL -f conda-v2 --all"
THEIRS+=' --recipe-dir yaml'

# Both unpack the compiler before the clock runs.
recipes first - gcc <<<'mkdir -p $DESTDIR$PREFIX/share; $CC --version >$DESTDIR$PREFIX/share/first'
use_channel
$OURS &>/dev/null
$THEIRS &>/dev/null
rm -r tree/packages/bench/first yaml/first ours theirs

if [[ -n ${BENCH_STACK-} ]]; then
    cp -r "$BENCH_STACK/sources" .
    # shellcheck source=/dev/null
    source "$BENCH_STACK/recipes.bash"
else
    small_project sources
    for n in {1..10}; do
        needs=(gcc)
        ((n % 2)) || needs+=("p$((n - 1))")
        recipes "p$n" p.tar.gz "${needs[@]}" <<<"./configure --prefix=\$PREFIX --program-suffix=$n && make install"
    done
fi

read -r figure their_time our_time < <(in_turns 1 "$THEIRS" "$OURS")
row 'Ten packages, cold: times as fast' "$figure" '>= 1.3' "$(printf '%.1f s beside %.1f s' "$our_time" "$their_time")"

# rattler-build does not look for edits, so by default it takes the time above again. It can be told to skip
# what exists, and then the packager must raise the edited recipe's build number.
for leaf in yaml/*; do
    leaf=${leaf#yaml/}
    ! grep -q "bench/$leaf\b" tree/packages/bench/*/* || continue
    echo '# edited' >>"tree/packages/bench/$leaf/$leaf-1.exheres-0"
    echo '  number: 1' >>"yaml/$leaf/recipe.yaml"
    echo "$leaf $(in_turns 1 "$THEIRS --skip-existing" "$OURS")"
done >leaves
read -r leaf figure skipping our_time < <(sort -gk4 leaves | sed -n "$(($(wc -l <leaves) / 2 + 1))p")
row 'After an edit to the median leaf: times as fast' "$(ratio "$their_time" "$our_time")" '>= 10' \
    "$(printf '%s: %.1f s beside %.1f s' "$leaf" "$our_time" "$their_time"); each: $(awk '{ printf "%s %.1f ", $1, $4 }' leaves)"
row 'The same beside --skip-existing' "$figure" '' "$(printf '%.1f s beside %.1f s' "$our_time" "$skipping")"
