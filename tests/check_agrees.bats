# SPDX-License-Identifier: GPL-2.0-or-later
# The linter agrees with the rest of exbuild: the planner, the phases and the helpers in bash.

load common
load check

# json_of FILTER ARGUMENT...: jq over what exbuild prints. Findings are no failure, a crash is.
json_of() {
    local lines status=0

    lines=$(exbuild --json "${@:2}" 2>"$BATS_TEST_TMPDIR/errors") || status=$?
    ((status <= 1)) || { cat "$BATS_TEST_TMPDIR/errors" >&2; return 1; }
    jq -r "$1" <<<"$lines"
}

# both_see CYCLE [ARGUMENT]...: --plan and --check of cat/a find just this cycle, or none for ''.
both_see() {
    local planned checked

    planned=$(json_of '.error // empty | capture("dependency cycle: (?<ids>[^;]*)").ids |
        gsub("cat/|-[0-9]+"; "")' --plan cat/a "${@:2}")
    checked=$(json_of 'select(.rule == "dependency-cycle").message |
        capture("a cycle: (?<names>[^;]*)").names | gsub("cat/"; "")' --check cat/a "${@:2}")
    same "plan: $planned" "plan: $1"
    same "check: $checked" "check: $1"
}

@test "a mask can make a cycle, or break one" {
    clean a 'DEPENDENCIES="build: cat/b"'
    clean b 'DEPENDENCIES="run: cat/a"'
    VERSION=2 clean b
    both_see ''
    put metadata/repository_mask.conf 'cat/b[=2]'
    both_see 'a -> b -> a'
    VERSION=3 clean b 'DEPENDENCIES="build: cat/a"'
    put metadata/repository_mask.conf 'cat/b[=3]'
    both_see ''
    put exbuild.yaml 'unmask: [cat/b]'
    both_see 'a -> b -> a'
}

@test "options, tests and alternatives count for a cycle as they do for a plan" {
    clean b 'DEPENDENCIES="run: cat/c"'
    clean c 'DEPENDENCIES="run: cat/a"'
    clean a 'MYOPTIONS=x DEPENDENCIES="build: x? ( cat/b )"'
    both_see ''
    both_see 'a -> b -> c -> a' --options x
    clean a 'DEPENDENCIES="test: cat/c"'
    both_see 'a -> c -> a'
    both_see '' --skip-tests
    clean a 'DEPENDENCIES="build: || ( cat/c cat/b )"'
    both_see 'a -> c -> a'
    put exbuild.yaml 'provided: [cat/b]'
    both_see ''
    clean a 'DEPENDENCIES="build: cat/a"'
    both_see 'a -> a'
    clean a 'DEPENDENCIES="run: cat/c"'
    both_see ''
}

@test "a cycle is reported once, at a recipe that is being checked" {
    clean a 'DEPENDENCIES="run: cat/b"'
    clean b 'DEPENDENCIES="build: cat/a"'
    clean c 'DEPENDENCIES="build: cat/b"'
    finds 'b-1:4 dependency-cycle'
    run -0 findings cat/a --no-deps
    same "$output" 'a-1:4 dependency-cycle'
    run -0 findings cat/c
    same "$output" ''
}

@test "masks that cannot be read do not hide other findings" {
    clean a 'src_install() { dohtml x; }'
    put metadata/repository_mask.conf '( cat/a'
    run -1 exbuild --check
    has 'cycles are not looked for: '
    has 'repository_mask.conf:'
    has '[banned-helper]'
}
