#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A generated tree whose programs link their dependencies. The full trial is
#     FARM_PACKAGES=200 FARM_KILLS=20 ./dev bats tests/farm_tree.bats
# shellcheck disable=SC2154 # bats sets output

load common
load farm/generate

COUNT=${FARM_PACKAGES:-7}

setup() {
    common_setup
    load farm/helpers
    farm_generate "$TREE" "$COUNT"
}

named() {
    xargs printf 'gen/p%s-1\n' | sort -V | xargs
}

value() {
    sed -n 's/^value=//p' "dist/logs/gen/p$1-1.log"
}

@test "only what changed is built, and a failure skips exactly its dependents" {
    build --all
    same "$(ids built)" "$(seq "$COUNT" | named)"
    # p6 = 1 + p3 + p2, and each of those is 1 + p1.
    same "$(value 6)" 5
    build --all
    same "$(ids cached)" "$(seq "$COUNT" | named)"
    build gen/p6
    same "$(ids cached)" "$(echo 1 2 3 6 | named)"

    farm_source "$TREE" 3 100
    build --all
    same "$(ids built)" "$({ echo 3; farm_dependents 3 "$COUNT"; } | named)"
    same "$(value 6)" 104

    farm_source "$TREE" 2 undeclared
    farm_source "$TREE" 3 1
    build --all --keep-going
    same "$status" 1
    same "$(ids failed)" gen/p2-1
    same "$(ids skipped)" "$(farm_dependents 2 "$COUNT" | named)"
    same "$(ids built)" ''
}

@test "SIGKILLs at random moments, then one clean run, give the bytes of an undisturbed run" {
    local start=${EPOCHREALTIME/./} kills=${FARM_KILLS:-5} kill delay landed=0
    exbuild --all --cache-dir calm-cache -o calm
    # On average, the killed runs together last as long as that one.
    local span=$(((${EPOCHREALTIME/./} - start) * 2 / kills / 1000))

    RANDOM=${FARM_SEED:-1}
    for ((kill = 0; kill < kills; kill++)); do
        delay=$((1 + span * RANDOM / 32768))
        tolerating 137 watched timeout --foreground --preserve-status --signal KILL "${delay}e-3" \
            "$EXBUILD" --all --json >>said ||
            landed=$((landed + ($? == 137)))
    done
    echo "$landed of $kills kills met a running exbuild"
    ((landed > 0))
    exbuild --all --json >>said
    same "built twice: $(jq -r 'select(.status == "built").id' said | sort | uniq -d)" "built twice: "
    diff <(checksums calm) <(checksums dist)
}
