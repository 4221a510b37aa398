# SPDX-License-Identifier: GPL-2.0-or-later
# A warm check of a whole tree, and a check of one edited package, against a cold check of the tree.

# shellcheck source=tests/bench/lib/tree.bash
source "$PROJECT/tests/bench/lib/tree.bash"

command="$EXBUILD --check --repo tree${profile:+ --profile $profile}"

# shellcheck disable=SC2086 # the command's words
sourced() { { $command 2>/dev/null || :; } | sed -n '$s/.*(\([0-9]*\) sourced).*/\1/p'; }

cold=$(seconds 1 "$command" --ignore-failure)
warm=$(seconds 10 "$command" --ignore-failure)
row 'warm --check of a tree / cold' "$(ratio "$warm" "$cold")" '<= 0.167' \
    "$(printf '%.3f s and %.1f s, 1/%.0f' "$warm" "$cold" "$(ratio "$cold" "$warm")")"

recipes=(tree/packages/*/*/*.exheres-0)
# A recipe whose metadata may hold a secret, or that reads its files/, is sourced every time.
always=$(sourced)
echo '# Changed' >>"${recipes[-1]}"
row 'more recipes sourced after one changes' $(($(sourced) - always)) '== 1' "of ${#recipes[@]}; $always on every run"

recipe=${recipes[${#recipes[@]} / 2]}
edit="sh -c 'echo \"# \$\$\" >>$recipe'"
edited=$(seconds 10 "$command ${recipe%/*}" --ignore-failure --prepare "$edit")
row '--check of one edited package / cold' "$(ratio "$edited" "$cold")" '<= 0.01' \
    "$(printf '%.3f s, 1/%.0f' "$edited" "$(ratio "$cold" "$edited")")"
