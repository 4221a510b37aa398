# SPDX-License-Identifier: GPL-2.0-or-later
# --since: what a change affects.

load ../lib/common
load ../lib/planning

commit() {
    git add -A
    git -c user.name=test -c user.email=test@example.org commit -q -m change
}

setup() {
    common_setup
    export GIT_CONFIG_GLOBAL=/dev/null
    exlib outer <<<'require inner'
    exlib inner <<<':'
    with_dependencies cat/lib-1
    with_dependencies cat/lib-2
    with_dependencies cat/mid-1 cat/lib
    with_dependencies cat/app-1 'build: cat/mid'
    with_dependencies cat/user-1 '' 'require outer'
    with_dependencies cat/top-1 cat/user
    git init -q -b main "${REPOSITORY:-.}"
    commit
}

edit() {
    echo '# edited' >>"$1"
}

@test "no change is nothing to do, and no failure" {
    touch packages/cat/lib/* README
    run -0 exbuild --since HEAD
    has "no package is affected"
}

@test "a changed recipe brings its dependents, committed or not" {
    edit packages/cat/lib/lib-2.exheres-0
    same "$(planned --since HEAD)" "lib-2 mid-1 app-1"
    same "$(chosen --since HEAD)" lib-2
    commit
    same "$(planned --since HEAD~ --all)" "lib-2 mid-1 app-1"
    same "$(planned --since HEAD~ cat/top cat/mid)" "lib-2 mid-1"
    same "$(planned --since HEAD~ --no-deps cat/app)" app-1
}

@test "an edited older version is built, and affects nothing that uses another" {
    edit packages/cat/lib/lib-1.exheres-0
    same "$(planned --since HEAD)" lib-1
}

@test "an exlib affects its users, also through another exlib or by hiding one" {
    edit exlibs/inner.exlib
    same "$(chosen --since HEAD)" user-1
    same "$(planned --since HEAD)" "user-1 top-1"
    commit
    tree_file packages/cat/lib/inner.exlib <<<':'
    same "$(chosen --since HEAD)" ""
    tree_file packages/cat/exlibs/inner.exlib <<<':'
    same "$(chosen --since HEAD)" user-1
    commit
    rm exlibs/outer.exlib
    same "$(chosen --since HEAD)" 'user-1!'
}

@test "a new file in files/ affects every version, whatever its name and .gitignore" {
    tree_file $'packages/cat/lib/files/odd "näme"\n.patch' <<<x
    echo '*.patch' >.gitignore
    same "$(chosen --since HEAD)" "lib-1 lib-2"
}

@test "a deleted recipe affects those that used it" {
    git rm -q packages/cat/lib/lib-2.exheres-0
    same "$(planned --since HEAD)" "lib-1 mid-1 app-1"
    git rm -q packages/cat/lib/lib-1.exheres-0
    same "$(planned --since HEAD)" "mid-1 app-1"
}

@test "an edit that leaves a dependent unresolvable affects that dependent" {
    with_dependencies cat/top-1 cat/user:0
    commit
    echo SLOT=1 >>packages/cat/user/user-1.exheres-0
    same "$(planned --since HEAD)" 'top-1! user-1'
}

@test "exbuild.yaml and the profile in use affect every package" {
    tree_file profiles/p/make.defaults <<<'A=1'
    same "$(planned --since HEAD)" ""
    same "$(planned --since HEAD --profile profiles/p)" "lib-2 mid-1 app-1 user-1 top-1"
    touch exbuild.yaml
    same "$(planned --since HEAD)" "lib-2 mid-1 app-1 user-1 top-1"
}

@test "with channels, the lock beside the settings affects every package" {
    local all="lib-2 mid-1 app-1 user-1 top-1"
    mkdir other
    printf 'channels: [lab]\ntoolchain: host\n' | tee exbuild.yaml >other/settings.yaml
    commit
    echo 'format 1' >other/exbuild.lock
    same "$(planned --since HEAD)" ""
    same "$(planned --since HEAD --config other/settings.yaml)" "$all"
    mv other/exbuild.lock .
    same "$(planned --since HEAD)" "$all"
    same "$(planned --since HEAD --config other/settings.yaml)" ""
}

@test "REF... leaves out what happened on REF after the fork" {
    git checkout -q -b other
    edit packages/cat/top/top-1.exheres-0
    commit
    git checkout -q main
    edit packages/cat/app/app-1.exheres-0
    same "$(chosen --since other)" "app-1 top-1"
    same "$(chosen --since other...)" app-1
}

@test "the tree may be a folder of a repository, and of a linked work tree" {
    rm -rf .git
    git init -q ..
    commit
    git worktree add -q ../linked
    cd ../linked/tree
    edit packages/cat/app/app-1.exheres-0
    same "$(chosen --since HEAD)" app-1
}

@test "an unknown commit, or no repository, is a wrong call" {
    for ref in nonsense --output=written; do
        run -2 exbuild --plan --since=$ref
        has "git finds no commit for '$ref'"
    done
    rm -rf .git
    GIT_CEILING_DIRECTORIES=$BATS_TEST_TMPDIR run -2 exbuild --plan --since HEAD
    has "to be in a git repository"
}

@test "nothing that the repository's configuration names is run" {
    printf '#!/bin/sh\ntouch "%s"\ncat\n' "$BATS_TEST_TMPDIR/ran" >../program
    chmod +x ../program
    mkdir ../hooks
    cp ../program ../hooks/post-index-change
    echo '* filter=f diff=f' >.gitattributes
    for key in core.fsmonitor core.pager filter.f.clean diff.external diff.f.textconv; do
        git config $key "$BATS_TEST_TMPDIR/program"
    done
    git config core.hooksPath "$BATS_TEST_TMPDIR/hooks"
    edit packages/cat/app/app-1.exheres-0
    same "$(chosen --since HEAD)" app-1
    [[ ! -e ../ran ]]
    git diff HEAD </dev/null >/dev/null || true
    [[ -e ../ran ]]
}
