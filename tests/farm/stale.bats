#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A result follows all that its build used, and no more: tools, libraries, links and settings.
# shellcheck disable=SC2016,SC2154 # recipes expand their own variables; bats sets stderr

load ../lib/common
load ../lib/pack

setup() {
    common_setup
    load ../lib/farm
    HOST=$BATS_TEST_TMPDIR/host
}

# why ARGUMENT...: what --plan says of a/x-1.
why() {
    exbuild --plan --json -f mpk a/x "$@" | jq -r 'select(.id == "a/x-1") | .action + ": " + .reason'
}

shipped() {
    exbuild -f image a/x >/dev/null
    cat dist/image/a/x-1/usr/share/x.txt
}

# program PATH TEXT: a script below HOST.
program() {
    mkdir -p "$(dirname "$HOST/$1")"
    printf '#!/bin/sh\n%s\n' "$2" >"$HOST/$1"
    chmod 755 "$HOST/$1"
}

@test "a compiler counts with its own programs, and with what its wrapper runs" {
    local parts=libexec/gcc/$TRIPLET/13
    shipping a/x-1 one
    program bin/cc 'exec "$(dirname "$0")"/../real/bin/gcc-13 "$@"'
    program real/bin/gcc-13 :
    program "real/$parts/cc1" :
    build a/x --expose "$HOST"
    same "$(why --expose "$HOST")" 'cached: up to date'
    program "real/$parts/cc1" ': new'
    has "the toolchain's cc" "$(why --expose "$HOST")"
    program "real/$parts/cc1" :
    program bin/sed :
    same "$(why --expose "$HOST")" "build: a file of --expose $HOST changed"
}

# on_host COMMANDS: runs them where /usr/local is a folder of this test.
on_host() {
    mkdir -p "$HOST"
    export EXBUILD HOST
    # In a user namespace, the real root would have no user to build as.
    local how=-rm
    ((EUID != 0)) || how=-m
    unshare "$how" bash -ec "mount --bind \"\$HOST\" /usr/local; $1"
}

@test "a header, a static library and a loaded file of the host each build again" {
    local way text
    mkdir -p "$HOST"/{include,lib,share}
    recipe a/x-1 <<'EOF'
src_install() {
    echo 'int main(void) { printf("%d %d ", H, f()); }' |
        edo cc -include stdio.h -include f.h -{I"${AT}"/include,L"${AT}"/lib} -xc - -lf -o x
    insinto /usr/share
    hereins x.txt <<<"$(./x)$(<"${AT}"/share/data)"
}
EOF
    mkdir profile
    library() { cc -c -xc - -o f.o <<<"int f(void) { return $1; }" && ar rc "$HOST/lib/libf.a" f.o; }
    gives() {
        if [[ $way == exposed ]]; then
            exbuild -f image a/x --profile profile --expose "$HOST"
        else
            on_host '"$EXBUILD" -f image a/x --profile profile'
        fi
        same "$(<dist/image/a/x-1/usr/share/x.txt)" "$1"
    }
    for way in exposed installed; do
        [[ $way == exposed ]] && text=$HOST || text=/usr/local
        echo "AT=$text" >profile/make.defaults
        echo 'int f(void); enum { H = 1 };' >"$HOST/include/f.h"
        echo 1 >"$HOST/share/data"
        library 1
        gives '1 1 1'
        echo 'int f(void); enum { H = 2 };' >"$HOST/include/f.h"
        gives '2 1 1'
        library 2
        gives '2 2 1'
        echo 2 >"$HOST/share/data"
        gives '2 2 2'
    done
}

@test "the note that speeds up the look at the host hides no change" {
    local change
    mkdir -p "$HOST/share/deep"
    echo 1 >"$HOST/share/deep/file"
    ln -s one "$HOST/share/link"
    shipping a/x-1 one
    for change in 'echo 2 >deep/file' 'touch deep/new' 'rm deep/file' 'ln -sf two link' 'mv deep other'; do
        # Files count as settled, and get into a note, once a build has had the time to run.
        on_host '"$EXBUILD" a/x && "$EXBUILD" --force a/x'
        has 'up to date' "$(on_host '"$EXBUILD" --plan a/x')"
        (cd "$HOST/share" && eval "$change")
        has 'program of the host changed' "$(on_host '"$EXBUILD" --plan a/x')"
    done
}

@test "a mount below /usr and the host's package database are in the key" {
    [[ -e /var/lib/dpkg/status ]] || skip 'the host has no dpkg'
    shipping a/x-1 one
    local plan='"$EXBUILD" --plan a/x' status='mount --bind status /var/lib/dpkg/status'
    on_host '"$EXBUILD" a/x'
    has 'a mount below /usr changed' "$(on_host "mount -t tmpfs none /usr/share; $plan")"
    printf '%s\n' "$(</var/lib/dpkg/status)" '' 'Package: new' 'Section: kernel' 'Version: 1' >status
    has 'up to date' "$(on_host "$status; $plan")"
    sed -i '$s/$/\n\nPackage: libnew-dev\nVersion: 1/' status
    has "the host's set of packages changed" "$(on_host "$status; $plan")"
}

@test "a key tells nothing of a compiler that the build cannot see" {
    shipping a/x-1 one
    mkdir profile
    echo "CC=$HOST/secret" >profile/make.defaults
    build a/x --profile profile
    program secret :
    same "$(why --profile profile)" 'cached: up to date'
}

@test "what a phase reads of the tree is in the key, and so are the modes in files/" {
    shipping a/x-1 '$(cat "${REPODIR}"/metadata/word) $(stat -c %a "${FILES}"/f)'
    mkdir metadata packages/a/x/files
    echo one >metadata/word
    install -m644 /dev/null packages/a/x/files/f
    same "$(shipped)" 'one 644'
    echo other >metadata/other
    same "$(why)" 'cached: up to date, but not yet packed as mpk'
    echo two >metadata/word
    same "$(shipped)" 'two 644'
    chmod 664 packages/a/x/files/f
    same "$(shipped)" 'two 664'
    shipping a/x-1 '$(cat "${FILES}"/../word)'
    for text in one two; do
        echo "$text" >packages/a/x/word
        same "$(shipped)" "$text"
    done
}

@test "packages follow when a virtual gives its name up" {
    recipe virtual/foo-1 <<<'src_install() { :; }'
    shipping a/app-1 x 'DEPENDENCIES="run: virtual/foo"'
    exbuild --all -f conda
    shipping b/foo-1 x
    exbuild --all -f conda
    same "$(jq -r '.packages[] | .name + ":" + (.depends | join(","))' dist/conda/*/repodata.json | xargs)" \
        'app:virtual-foo foo: virtual-foo:'
}

@test "provided: counts only for the packages that a build asks about" {
    shipping a/x-1 '$(best_version "z/${wanted}")' 'wanted=a'
    echo 'provided: [z/a, z/b]' >exbuild.yaml
    build a/x
    echo 'provided: [z/c, z/b, z/a]' >exbuild.yaml
    same "$(why)" 'cached: up to date'
    echo 'provided: [z/c]' >exbuild.yaml
    same "$(why)" 'build: what provided: says of z/a changed'
    same "$(shipped)" ''
    echo 'provided: [z/a]' >exbuild.yaml
    has z/a "$(shipped)"
}

@test "a licence text that is added or edited is packed, without a build" {
    shipping a/x-1 one
    build a/x -f conda
    mkdir licences
    local text
    for text in old new; do
        echo "$text" >licences/GPL-2
        build a/x -f conda
        same "$(ids cached)" a/x-1
        same "$(member conda x info/licenses/GPL-2)" "$text"
    done
    echo other >licences/MIT
    same "$(why)" 'cached: up to date'
}

@test "a link in files/ differs from the file that it leads to" {
    shipping a/x-1 '$(stat -c %F "${FILES}"/b)'
    mkdir packages/a/x/files
    echo same | tee packages/a/x/files/{a,b}
    same "$(shipped)" 'regular file'
    ln -sf a packages/a/x/files/b
    same "$(shipped)" 'symbolic link'
}

@test "links to anywhere in the tree work for recipes, exlibs and files, but not to hidden ones" {
    shipping a/x-1 '$(word) $(cat "${FILES}"/{one,set/two}) $(cat "${FILES}"/hidden "${REPODIR}"/notes)' 'require outer'
    mkdir -p shared/{exlibs,set} store packages/a/x/files .git
    mv packages/a/x/x-1.exheres-0 store/recipe
    ln -s ../../../store/recipe packages/a/x/x-1.exheres-0
    ln -s shared/exlibs exlibs
    echo 'require inner' >exlibs/outer.exlib
    echo 'word() { echo inner; }' >store/inner
    ln -s ../../store/inner exlibs/inner.exlib
    echo -n 1 >store/one
    echo -n 2 >store/two
    echo secret | tee .git/config notes
    ln -s store/one hop
    ln -s ../../store/two shared/set/two
    ln -s ../../../../{hop,shared/set} packages/a/x/files/
    mv packages/a/x/files/{hop,one}
    ln -s ../../../../.git/config packages/a/x/files/hidden
    same "$(shipped)" 'inner 12 '
    echo -n 3 >store/two
    same "$(shipped)" 'inner 13 '
}

@test "the global scope may read files/, and no other file" {
    shipping a/lib-1 one
    shipping a/x-1 one 'DEPENDENCIES=$(<"${FILES}"/needs)'
    mkdir packages/a/x/files
    : >packages/a/x/files/needs
    build a/x
    same "$(ids built)" a/x-1
    echo a/lib >packages/a/x/files/needs
    build a/x
    same "$(ids built)" 'a/lib-1 a/x-1'

    local line
    for line in 'V=$(<"${REPODIR}"/packages/v)' 'source "${BASH_SOURCE%/*}"/common' 'V=$(cat "${REPODIR}"/packages/v)'; do
        shipping a/x-1 one "$line"
        run -1 exbuild --plan a/x
        has 'x-1.exheres-0:2: the global scope reads a file of the tree'
    done
    for line in 'DEPENDENCIES=$(cat "${FILES}"/needs)' 'if [[ -e ${FILES}/needs ]]; then DEPENDENCIES=a/lib; fi'; do
        shipping a/x-1 one "$line"
        run -1 exbuild a/x
        has "DEPENDENCIES is '( a/lib )"
    done
}

@test "a recipe with nothing in it is an error" {
    local text
    shipping a/x-1 one
    for text in '' ' \n\n' '\xef\xbb\xbf# Copyright\r\n'; do
        printf %b "$text" >packages/a/x/x-1.exheres-0
        run -1 exbuild a/x
        has 'x-1.exheres-0: the recipe is empty'
    done
}

@test "a broken component gets its line of JSON from --plan and --fetch" {
    mkdir component
    echo '<load>' >component/PACKAGE.cfg
    same "$(exbuild_json component --as dev-python/c-1 --plan --json | jq -c keys)" '["error","id"]'
    same "$(exbuild_json component --as dev-python/c-1 --fetch --json | jq -r .status)" failed
}

@test "--since sees links, licence texts, file: sources and a profile outside profiles/" {
    affected() {
        exbuild --plan --json --since HEAD --profile own | jq -r .id | sort | xargs
        git checkout -q .
    }
    export GIT_CONFIG_GLOBAL=/dev/null
    shipping a/x-1 one
    shipping a/user-1 one 'require tool' LICENCES=MIT
    shipping a/copy-1 one "DOWNLOADS=file://$TREE/store/data"
    mkdir -p store/set licences exlibs own packages/a/x/files
    echo : | tee store/{data,tool,deep,unused} licences/MIT
    echo CFLAGS=-O1 >own/make.defaults
    ln -s ../store/tool exlibs/tool.exlib
    ln -s ../deep store/set/deep
    ln -s ../../../../store/set packages/a/x/files/set
    git init -q . && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm one
    local pair
    for pair in store/deep=a/x-1 store/tool=a/user-1 licences/MIT=a/user-1 store/data=a/copy-1 store/unused= \
        'own/make.defaults=a/copy-1 a/user-1 a/x-1'; do
        echo '# more' >>"${pair%=*}"
        same "$(affected)" "${pair#*=}"
    done
}

@test "--since looks into submodules and masters" {
    affected() { exbuild --plan --json --since HEAD --repo . --repo "$1" | jq -r .id | sort | xargs; }
    commit() { git -C "$1" init -q && git -C "$1" add -A 2>/dev/null && git -C "$1" -c user.name=t -c user.email=t@example.org commit -qm one; }
    export GIT_CONFIG_GLOBAL=/dev/null
    shipping a/user-1 one 'require tool'
    shipping a/plain-1 one
    shipping sub/x-1 one
    shipping sub/y-1 one
    mkdir -p master/{packages,exlibs}
    echo : | tee master/exlibs/{tool,unused}.exlib
    cp -r master ../outside
    commit packages/sub && commit master && commit .
    same "$(affected master)" ''
    echo : >>master/exlibs/unused.exlib
    echo : >>packages/sub/x/x-1.exheres-0
    same "$(affected master)" sub/x-1
    echo : >>master/exlibs/tool.exlib
    commit packages/sub && commit master
    same "$(affected master)" 'a/user-1 sub/x-1'
    commit .
    same "$(affected master)" ''
    same "$(affected ../outside)" a/user-1
}
