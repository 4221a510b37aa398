# SPDX-License-Identifier: GPL-2.0-or-later
# The workflows of docs/guides/ci.md.
# shellcheck disable=SC2317 # through() calls the functions that a test defines.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/remote

teardown() {
    stop_server
    common_teardown
}

# workflow HEADING: the first YAML below it.
workflow() {
    awk -v heading="## $1" '$0 == heading { below = 1 } inside && /^```/ { exit } inside; below && /^```yaml/ { inside = 1 }' \
        "$PROJECT/docs/guides/ci.md"
}

clean_recipe() {
    mkdir -p "packages/cat/$1"
    cat >"packages/cat/$1/$1-1.exheres-0" <<RECIPE
# Copyright 2026 Somebody
# Distributed under the terms of the GNU General Public License v2

SUMMARY="Holds a word"
HOMEPAGE="https://example.org/$1"
LICENCES="MIT"
SLOT="0"
PLATFORMS="~amd64"

src_install() {
    insinto /usr/share/\${PN}
    hereins word <<<$2
}
RECIPE
}

commit() {
    git add .
    git -c user.name=a -c user.email=a@example.org commit -qm change
}

# A tree whose main branch has two packages, with a cache and a store.
project() {
    start_nginx "$BATS_TEST_TMPDIR/nginx"
    export CACHE=$REMOTE STORE=$BATS_TEST_TMPDIR/store PATH=${EXBUILD%/*}:$PATH
    unset CI_PROJECT_DIR CI_MERGE_REQUEST_DIFF_BASE_SHA
    git init -qb main
    clean_recipe kept old
    clean_recipe changed old
    commit
}

# job SCRIPT: in a new clone, ../job, with an empty cache.
job() {
    rm -rf ../job ../job-cache
    git clone -q . ../job
    (cd ../job && XDG_CACHE_HOME=$BATS_TEST_TMPDIR/job-cache bash -ec "$1")
}

# through CHANGE MAIN: commands for each kind of event, before and after a change to one package.
through() {
    "$2"
    git checkout -qb topic
    clean_recipe changed new
    commit
    EXBUILD_REMOTE_TOKEN='' "$1"
    same "$(cd ../job/dist/conda && echo */*.tar.bz2 | sed 's|[^ ]*/||g')" changed-1-0.tar.bz2
    run -0 "$2"
    lacks 'building cat/kept'
    same "$(jq -r '.packages | keys[]' "$STORE"/conda/linux-*/repodata.json | xargs)" \
        'changed-1-0.tar.bz2 changed-1-1.tar.bz2 kept-1-0.tar.bz2'
}

@test "actionlint accepts the GitHub workflow" {
    needs actionlint
    workflow 'GitHub Actions' >workflow.yml
    actionlint workflow.yml
}

@test "the GitHub workflow builds a change, and publishes from jobs that keep nothing" {
    step() {
        job "$(workflow 'GitHub Actions' | yaml ".jobs[].steps[] | select(.if // \"\" | contains(\"$1\")).run")"
    }
    change() { GITHUB_BASE_REF=main step pull_request; }
    main() { step push; }
    project
    through change main
}

@test "so does the GitLab workflow, through its child pipeline" {
    main() {
        local scripts script
        job "$(workflow 'GitLab CI' | yaml '.plan.script[]')"
        mapfile -t scripts < <(yaml '.[].script[]?' <../job/packages.yml)
        for script in "${scripts[@]}"; do job "$script"; done
    }
    change() { CI_MERGE_REQUEST_DIFF_BASE_SHA=$(git rev-parse main) main; }
    project
    through change main
}
