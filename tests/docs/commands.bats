#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# The README and the tutorial, followed as a reader would follow them.
#
# In a ```console block, a line after "$ " is a command. The lines below it must be in its output, in
# that order, and "..." in one stands for any text. It must fail if they have "error:", and else succeed.
# A block after a paragraph that ends in "as `PATH`:" is saved there. Any other block is only read, so
# a command that needs the network belongs in one of those.

load ../lib/common
load ../lib/install

setup() {
    common_setup
    rmdir packages
}

# Takes out of a text what depends on the machine.
steady() {
    sed -E "s|$TREE|/src|g; s/ in [0-9.]+ s/ in TIME/; s/$SUBDIR|linux-64/SUBDIR/g
        s/$TRIPLET|x86_64-pc-linux-gnu/TRIPLET/g; s/_[a-z0-9]+-[a-z]+\.mpk/.mpk/"
}

# obey COMMAND SHOWN: runs it in this shell, so that cd lasts.
obey() {
    local status=0 expected=0 said line
    echo "\$ $1"
    [[ $2 != *error:* ]] || expected=1
    tolerating "$expected" eval "$1" &>"$BATS_TEST_TMPDIR/said" </dev/null || status=$?
    said=$(steady <"$BATS_TEST_TMPDIR/said")
    echo "$said"
    same "status $status" "status $expected"
    exec 5<<<"$said"
    while IFS= read -r line; do
        [[ -n $line ]] || continue
        line=$(sed 's/[][\\*?(]/\\&/g; s/\.\.\./*/g' <<<"$line")
        # shellcheck disable=SC2053 # it is a pattern
        while IFS= read -r said <&5; do [[ $said != $line ]] || continue 2; done
        echo "missing: $line"
        return 1
    done < <(steady <<<"$2")
}

# follow PAGE
follow() {
    local line page fence='' before='' command='' text='' saved=$'as[ \n]`([^`]+)`:\n+$'
    mapfile -t page <"$PROJECT/$1"
    for line in "${page[@]}"; do
        if [[ -z $fence ]]; then
            if [[ $line == '```'* ]]; then fence=$line text=''; else before+=$line$'\n'; fi
        elif [[ $line == '```' || ($fence == '```console' && $line == '$ '*) ]]; then
            [[ -z $command ]] || obey "$command" "$text"
            [[ ! $before =~ $saved ]] || printf %s "$text" >"${BASH_REMATCH[1]}"
            command='' text='' before=''
            if [[ $line == '```' ]]; then fence=''; else command=${line#'$ '}; fi
        else
            text+=$line$'\n'
        fi
    done
}

@test "the README's commands" {
    needs conda
    follow README.md
    same "$(env/bin/hello)" Hello
}

@test "the tutorial's commands" {
    needs conda
    follow docs/start/tutorial.md
    same "$("$TREE"/env/bin/hello)" 'Hello again'
}
