# SPDX-License-Identifier: GPL-2.0-or-later
# The metadata of a whole tree, with nothing cached.

# shellcheck source=tests/bench/lib/tree.bash
source "$PROJECT/tests/bench/lib/tree.bash"
# shellcheck source=tests/bench/lib/paludis.bash
source "$PROJECT/tests/bench/lib/paludis.bash"

recipes=(tree/packages/*/*/*.exheres-0)
command=("$EXBUILD" --metadata --offline --repo tree ${profile:+--profile "$profile"})

# A real tree may hold a broken recipe, so the lines are counted instead of the status.
(($({ /usr/bin/time -f %M -o memory "${command[@]}" || :; } | wc -l) == ${#recipes[@]}))
read -r figure ours floor < <(in_turns 5 "${command[*]}" \
    "sh -c 'find tree/packages -name \"*.exheres-0\" | xargs -P $(nproc) -n 1 bash -O extglob -n'" \
    --ignore-failure --prepare 'rm -rf cache')
row 'Cold metadata / one bash -n a recipe' "$figure" '' \
    "$(printf '%d recipes: %.1f s, floor %.1f s, %d MiB' ${#recipes[@]} "$ours" "$floor" $(($(tail -n 1 memory) / 1024)))"

if paludis_set_up tree "$profile"; then
    theirs=$(seconds 1 './cave generate-metadata' --ignore-failure)
    row 'Cold metadata: times as fast as Paludis' "$(ratio "$theirs" "$ours")" '>= 20' \
        "$(printf '%.0f s; it read %d recipes' "$theirs" "$(find paludis/cache -type f | wc -l)")"
fi
