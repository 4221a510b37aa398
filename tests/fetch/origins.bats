#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-or-later
# A source is known by where it came from: namesakes, file: URLs, git, --fetch and --gc.
# shellcheck disable=SC2016,SC2154 # recipes expand their own variables; bats sets stderr

load ../lib/common
load ../lib/server

setup_file() {
    start_servers
    for name in one two; do
        mkdir "$SERVER/www/$name"
        echo "$name" >"$SERVER/www/$name/v.txt"
    done
}

teardown_file() {
    stop_servers
}

setup() {
    common_setup
    load ../lib/farm
    DIST=$XDG_CACHE_HOME/exbuild/distfiles
    export GIT_CONFIG_GLOBAL=/dev/null
}

# from CAT/PKG-VER DOWNLOADS: a recipe that ships its download v.txt.
from() {
    shipping "$1" '$(<"${FETCHEDDIR}"/v.txt)' "DOWNLOADS='$2'" 'WORK=${WORKBASE}' 'src_unpack() { :; }'
}

# shipped NAME [OPTION]...
shipped() {
    rm -rf dist/image
    exbuild -f image "a/$1" "${@:2}" >/dev/null
    cat dist/image/a/"$1"*/usr/share/*.txt
}

@test "namesakes that are fetched at once, and a changed URL, each get their own bytes" {
    from a/x-1 "$WEB/ok/one/v.txt"
    from a/y-1 "$WEB/ok/two/v.txt"
    same "$(exbuild --fetch --json a/x a/y | jq -r '.files[]' | xargs cat | xargs)" 'one two'
    same "$(shipped x --offline) $(shipped y --offline)" 'one two'
    from a/x-1 "$WEB/ok/two/v.txt"
    same "$(shipped x --offline)" two
    from a/x-1 "$WEB/ok/one/v.txt $WEB/ok/spare/v.txt"
    same "$(shipped x)" one
    from a/x-1 "$WEB/ok/three/v.txt"
    run -1 exbuild --offline a/x
    has "save $WEB/ok/three/v.txt as $DIST/.namesakes/"
    echo mine >"$DIST/v.txt"
    same "$(shipped x --offline) $(shipped y)" 'mine mine'
    rm "$DIST/v.txt"
    same "$(shipped y)" two
}

@test "a copy of a distdir, as a mirror, does not pass one source off as another" {
    from a/x-1 "$WEB/ok/one/v.txt"
    exbuild --fetch a/x --distdir mirror
    from a/x-1 "$WEB/ok/two/v.txt"
    same "$(shipped x --mirror "local=$TREE/mirror")" two
}

@test "a Manifest vouches for a file that has moved, but --manifest asks the new address" {
    from a/x-1 "$WEB/ok/one/v.txt"
    exbuild --manifest a/x
    from a/x-1 "$WEB/ok/two/v.txt"
    same "$(shipped x --offline)" one
    run -1 exbuild --manifest a/x
    has 'wrong checksum'
    exbuild --manifest --force a/x
    has "$(sha256sum <"$SERVER/www/two/v.txt" | cut -c-64)" "$(<packages/a/x/Manifest)"
    same "$(shipped x --offline)" two
    from a/x-2 "$WEB/ok/one/v.txt"
    run -1 exbuild --manifest --force a/x-2
    has 'download v.txt from different addresses'
}

@test "a file: source is followed as it is edited, and its copy outlives it" {
    echo one >v.txt
    from a/x-1 "file://$TREE/v.txt"
    same "$(shipped x)" one
    echo two >v.txt
    has 'source v.txt changed' "$(exbuild --plan a/x)"
    same "$(shipped x)" two
    rm v.txt
    exbuild --gc --max-size 1
    same "$(shipped x)" two
}

# Replacing it again would pull it from under the build that waited for the first copy.
@test "an edited file: source that two packages share is copied once" {
    echo one >v.txt
    from a/x-1 "file://$TREE/v.txt"
    from a/y-1 "file://$TREE/v.txt"
    exbuild --fetch --all
    echo two >v.txt
    run -0 exbuild --fetch --all
    same "$(grep -c 'fetching file:' <<<"$output")" 1
    same "$(shipped x) $(shipped y)" 'two two'
}

@test "a result is packed to the same bytes without its download, whatever the Manifest gives" {
    from a/x-1 "$WEB/ok/one/v.txt"
    echo "DIST v.txt 4 SHA512 $(sha512sum <"$SERVER/www/one/v.txt" | cut -c-128)" >packages/a/x/Manifest
    build a/x
    rm -r "$DIST"
    build a/x --offline -o again
    cmp {dist,again}/mpk/x_*.mpk
}

@test "--gc removes only downloads that it could fetch again" {
    from a/x-1 "$WEB/ok/one/v.txt $WEB/ok/one/v.txt -> edited.txt manual: mirrored.txt"
    from a/y-1 "$WEB/ok/two/v.txt"
    mkdir mirror
    echo data >mirror/mirrored.txt
    exbuild --fetch a/x a/y --mirror "local=$TREE/mirror"
    echo mine | tee "$DIST"/{edited,placed}.txt
    run -0 exbuild --gc --max-size 1
    has 'kept 3 files'
    same "$(find "$DIST" -type f ! -name '.*' -printf '%P\n' | sort | xargs)" 'edited.txt mirrored.txt placed.txt'
}

@test "--gc sweeps up after a fetch that was killed" {
    shipping a/x-1 one 'src_fetch_extra() { touch "${TEMP}"/left "${FETCHEDDIR}"/began; sleep infinity; }'
    "$EXBUILD" --fetch a/x 3>&- &
    eventually test -e "$DIST/extra/a/x/began"
    kill -KILL $!
    has left "$(find "$XDG_CACHE_HOME" -name left)"
    exbuild --gc --max-size 1
    same "$(find "$XDG_CACHE_HOME" -name left)" ''
}

@test "--gc waits for a fetch" {
    shipping a/x-1 one 'src_fetch_extra() { touch "${FETCHEDDIR}"/began; until [[ -e ${REPODIR}/packages/go ]]; do sleep .02; done; }'
    "$EXBUILD" --fetch a/x 3>&- &
    local fetcher=$!
    eventually test -e "$DIST/extra/a/x/began"
    "$EXBUILD" --gc --max-size 1 2>gc.err 3>&- &
    eventually grep -q 'waiting for the builds and fetches' gc.err
    touch packages/go
    wait "$fetcher"
    wait $!
}

@test "a file with no note stays and is used, and a build says so unless a Manifest vouches" {
    local said="$DIST/v.txt has no note of its origin"
    from a/x-1 "$WEB/ok/two/v.txt"
    run -0 exbuild a/x -f image
    lacks 'no note'
    run -0 exbuild a/x -f image --force
    lacks 'no note'
    echo edited >"$DIST/v.txt"
    run -0 exbuild a/x -f image
    has "$said"
    rm "$DIST/.v.txt.origin"
    echo one >"$DIST/v.txt"
    run -0 exbuild a/x -f image
    has "$said"
    same "$(shipped x)" one
    exbuild --manifest a/x
    run -0 exbuild a/x -f image --force
    lacks 'no note'
    exbuild --gc --max-size 1
    same "$(<"$DIST/v.txt")" one
}

# publish BRANCH TEXT: a new commit of the repository upstream.git.
publish() {
    [[ -d $HOST ]] || git init -q -b main "$HOST"
    git -C "$HOST" checkout -qB "$1"
    echo "$2" >"$HOST/v"
    git -C "$HOST" add v
    git -C "$HOST" -c user.name=test -c user.email=test@example.org commit -qm "$2"
    git -C "$HOST" checkout -q main
    rm -rf "$SERVER/www/upstream.git"
    git clone -q --bare "$HOST" "$SERVER/www/upstream.git"
    git -C "$SERVER/www/upstream.git" update-server-info
}

# cloning CAT/PKG-VER [LINE]...
cloning() {
    HOST=$BATS_TEST_TMPDIR/upstream
    echo 'provided: [dev-scm/git]' >exbuild.yaml
    shipping "$1" '$(<v)' "SCM_REPOSITORY=$WEB/ok/upstream.git" "${@:2}" 'require scm-git'
}

@test "a git source follows the commit that was fetched, through any cache, and nothing else" {
    cloning a/x-scm
    publish main one
    same "$(shipped x)" one
    publish side other
    build a/x
    same "$(ids cached)" a/x-scm
    publish main two
    exbuild --fetch a/x --cache-dir elsewhere --distdir "$DIST"
    same "$(shipped x --offline)" two
    publish main three
    cloning a/x-1 SCM_BRANCH=main
    exbuild --fetch a/x-1
    same "$(shipped x-1 --offline) $(shipped x-scm --offline --force)" 'three two'
}

@test "a submodule that is left empty fails the build, unless the recipe says so" {
    cloning a/x-scm
    publish main one
    git -C "$HOST" update-index --add --cacheinfo "160000,$(git -C "$HOST" rev-parse HEAD),lib/part"
    publish main two
    run -1 exbuild a/x -f image
    has 'The submodule lib/part would be left empty'
    cloning a/x-scm SCM_EXTERNAL_REFS=lib/part:
    run -0 exbuild a/x -f image
    lacks submodule
    has 'lib/part is left empty' "$(<dist/logs/a/x-scm.log)"
}

@test "--fetch builds the fetch: dependencies alone, and writes no output folder" {
    recipe a/getter-1 <<<'src_install() { herebin getter <<<"echo got"; }'
    recipe a/broken-1 <<<'src_install() { die; }'
    shipping a/x-1 one 'DEPENDENCIES="fetch: a/getter build: a/broken"' 'src_fetch_extra() { edo getter >"${FETCHEDDIR}"/got; }'
    same "$(exbuild --fetch --json a/x | jq -r .status | sort -u)" fetched
    same "$(<"$DIST/extra/a/x/got")" got
    [[ ! -e dist ]]
    sed -i 's/build:/fetch:/' packages/a/x/*
    run -1 exbuild --fetch a/x
    has 'its src_fetch_extra needs a/broken-1, which failed'
}
