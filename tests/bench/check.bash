# SPDX-License-Identifier: GPL-2.0-or-later
# A warm check of a whole tree against a cold one, and what one changed recipe costs.

# shellcheck source=tests/bench/lib/tree.bash
source "$PROJECT/tests/bench/lib/tree.bash"

command="$EXBUILD --check --repo tree${profile:+ --profile $profile}"

# shellcheck disable=SC2086 # the command's words
sourced() { { $command 2>/dev/null || :; } | sed -n '$s/.*(\([0-9]*\) sourced).*/\1/p'; }

cold=$(seconds 1 "$command" --ignore-failure)
warm=$(seconds 10 "$command" --ignore-failure)
row 'warm --check of a tree / cold' "$(ratio "$warm" "$cold")" '<= 0.02' \
    "$(printf '%.3f s and %.1f s, 1/%.0f' "$warm" "$cold" "$(ratio "$cold" "$warm")")"

recipes=(tree/packages/*/*/*.exheres-0)
echo '# Changed' >>"${recipes[-1]}"
row 'recipes sourced again after one changes' "$(sourced)" '== 1' "of ${#recipes[@]}"

edit="sh -c 'echo \"# \$\$\" >>${recipes[${#recipes[@]} / 2]}; sleep 0.06'"
edited=$(seconds 10 "$command" --ignore-failure --prepare "$edit")
row '--check after editing one recipe / cold' "$(ratio "$edited" "$cold")" '<= 0.005' \
    "$(printf '%.3f s, 1/%.0f' "$edited" "$(ratio "$cold" "$edited")")"
