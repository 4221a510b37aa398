# SPDX-License-Identifier: GPL-2.0-or-later
# --publish: what one job reads from a store and sends to it, and stores that fail.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/remote
load ../lib/waiting
load ../lib/stores

teardown() {
    stop_server
    common_teardown
}

library() {
    recipe "cat/lib-$1" <<END
src_compile() { echo '$2' >l.c; edo \${CC} -shared -fPIC -Wl,-soname,libl.so.${3:-1} l.c -o libl.so.${3:-1}; }
src_install() { dolib libl.so.${3:-1}; dosym libl.so.${3:-1} /usr/\$(exhost --target)/lib/libl.so; }
END
}

@test "jobs with empty folders number and pin as one folder does, and read no package" {
    start_store nginx
    library 1 'int f(void) { return 1; }'
    recipe cat/app-1 <<'END'
DEPENDENCIES="build+run: cat/lib"
src_compile() { echo 'int f(void); int main(void) { return f(); }' >a.c; edo ${CC} ${LDFLAGS} a.c -ll -o app; }
src_install() { dobin app; }
END
    for step in : : "library 1 'int f(void) { return 2; }'" "library 2 'int f(void), g; int f(void) { return g; }'" \
        "library 3 'int f(void) { return 3; }' 2"; do
        eval "$step"
        job cat/app
        exbuild --release cat/app
    done
    same "$(repodata -S 'del(.packages[].timestamp)')" "$(jq -S 'del(.packages[].timestamp)' "dist/conda/$SUBDIR/repodata.json")"
    same "$(stored egg/index.json)" "$(<dist/egg/index.json)"
    same "$(stored mpk/binary-index.gz | zcat)" "$(zcat dist/mpk/binary-index.gz)"
    has lib-1-1.tar.bz2 "$(listed)"
    run -1 grep -E '^GET /cache/(conda|mpk|egg)/.*\.(tar\.bz2|mpk|egg) ' "$BATS_TEST_TMPDIR/nginx/requests"
}

@test "only packages, indexes and SBOMs are sent, packages first, and nothing twice" {
    start_store nginx
    text_package cat/trial-1 'not for others'
    text_package cat/p-1 one
    exbuild cat/trial
    exbuild --publish "$STORE" -f conda,image cat/p
    same "$(cd "$FILES" && find . -name .exbuild -prune -o -type f -printf '%P\n' | LC_ALL=C sort | xargs)" \
        "$(echo "conda/$SUBDIR/"{p-1-0.tar.bz2,repodata.json{,.bz2,.zst}} conda/noarch/repodata.json{,.bz2,.zst} \
            "sbom/conda/$SUBDIR/p-1-0.tar.bz2.spdx.json")"
    : >"$BATS_TEST_TMPDIR/nginx/requests"
    run -0 job -f conda cat/p
    has 'the store has it all already'
    same "$(grep -E '^(PUT|MOVE)' "$BATS_TEST_TMPDIR/nginx/requests" | grep -vc /probe/)" 0
}

@test "an index has the time of publishing, and the package its fixed time" {
    local start=${EPOCHSECONDS}000 first
    start_store folder
    text_package cat/p-1 one
    exbuild -f conda cat/p
    job -f conda cat/p
    first=$(repodata '.packages[].timestamp')
    ((first >= start))
    same "$(stored "conda/$SUBDIR/p-1-0.tar.bz2" | tar -xjO info/index.json | jq .timestamp)" 946684800000
    text_package cat/q-1 two
    job -f conda --all
    same "$(repodata '.packages["p-1-0.tar.bz2"].timestamp')" "$first"

    exbuild --release -f conda cat/p
    first=$(jq '.packages[].timestamp' "dist/conda/$SUBDIR/repodata.json")
    ((first >= start))
    touch -d 2001-01-01 dist/conda/*/p-*
    exbuild --index dist
    same "$(jq '.packages[].timestamp' "dist/conda/$SUBDIR/repodata.json")" "$first"
}

@test "builds for two Pythons are each published once" {
    start_store folder
    recipe cat/p-1 <<'END'
MYOPTIONS="( python_abis: 3.12 3.13 )"
DEPENDENCIES="run: dev-lang/python"
src_install() { insinto /usr/$(exhost --target)/lib/python$(option python_abis:3.12 3.12 3.13)/site-packages; hereins p.py <<<pass; }
END
    for python in 3.12 3.13 3.12 3.13; do job -f conda --options "python_abis:$python" cat/p; done
    same "$(repodata '.packages | length')" 2
}

@test "all outputs of a build share their number, from empty folders too" {
    start_store folder
    echo 'split: [cat/lib]' >exbuild.yaml
    library 1 'int f(void) { return 1; }'
    job cat/lib
    library 1 'int f(void) { return 2; }'
    job cat/lib
    job cat/lib
    has lib-devel "$(listed)"
    same "$(repodata -c '[.packages[]] | [group_by(.name)[] | map(.build_number)] | unique')" '[[0,1]]'
}

@test "--yank and --unyank from empty folders" {
    start_store nginx
    text_package cat/p-1 one
    job cat/p
    text_package cat/p-2 two
    text_package cat/user-1 text 'cat/p[>=2]'
    job cat/user
    run -0 job --plan --yank cat/p-2
    has p-2-0.tar.bz2 "$(listed)"
    run -0 job --yank cat/p-2
    has "$STORE/conda/$SUBDIR/p-2-0.tar.bz2"
    has 'cat/user-1 can no longer be installed'
    job cat/p
    same "$(listed) $(stored egg/index.json | jq length)" 'p-1-0.tar.bz2 user-1-0.tar.bz2 2'
    [[ -f $FILES/conda/$SUBDIR/p-2-0.tar.bz2 ]]
    STORE=$FILES job cat/p
    lacks p-2 "$(listed)"
    job --unyank cat/p-2
    STORE=$FILES job cat/p
    same "$(listed)" 'p-1-0.tar.bz2 p-2-0.tar.bz2 user-1-0.tar.bz2'
}

@test "a folder that becomes a link is refused, although the old package is not read" {
    start_store nginx
    recipe cat/p-1 <<<'src_install() { insinto /usr/share/p/data; hereins text <<<1; }'
    job cat/p
    recipe cat/p-2 <<<'src_install() { insinto /usr/share/p/real; hereins text <<<2; dosym real /usr/share/p/data; }'
    run -1 job cat/p
    has share/p/data
    exbuild cat/p
    run -1 exbuild --publish "$STORE" cat/p
    has share/p/data
    same "$(listed)" p-1-0.tar.bz2
}

@test "--plan lists what would be sent, and sends nothing" {
    start_store folder
    text_package cat/p-1 one
    run -0 job --plan -f conda cat/p
    has 'send    cat/p-1 as conda'
    [[ ! -e $STORE ]]
    exbuild --release -f conda cat/p
    run -0 exbuild --plan --publish "$STORE" -f conda cat/p
    has "send    conda/$SUBDIR/p-1-0.tar.bz2"
    job -f conda cat/p
    run -0 job --plan -f conda cat/p
    lacks send
}

@test "a trial build in the output folder does not count as published" {
    start_store folder
    text_package cat/lib-1 one
    job cat/lib
    text_package cat/lib-1 two
    text_package cat/extra-1 one
    text_package cat/app-1 one cat/extra
    exbuild --all
    run -0 exbuild --plan --publish "$STORE" cat/lib
    has 'send    cat/lib-1 as conda'
    run -1 exbuild --publish "$STORE" --no-deps cat/app
    has 'it needs cat/extra'
    exbuild --publish "$STORE" cat/lib
    run -0 exbuild --publish "$STORE" cat/lib
    lacks 'store lacks'
    same "$(listed)" 'lib-1-0.tar.bz2 lib-1-1.tar.bz2'
}

@test "a silent server is given up" {
    text_package cat/p-1 one
    start_slow_server "$PWD/silent" 100
    STORE=$REMOTE run -1 job --limit store-wait=1 cat/p
    has 'cannot publish'
}

@test "what succeeds is published although another package fails" {
    start_store folder
    text_package cat/good-1 one
    recipe cat/bad-1 <<<'src_install() { die no; }'
    run -1 job --all -k
    same "$(listed)" good-1-0.tar.bz2
}

@test "a name that another recipe has in the store is refused" {
    start_store folder
    text_package one/p-1 one
    text_package two/p-2 two
    job one/p
    run -1 job two/p
    has one/p
    same "$(listed)" p-1-0.tar.bz2
}

@test "a folder of the first release goes on as a store, also behind a server" {
    [[ $SUBDIR == linux-64 ]] || skip "the stored packages are for x86-64"
    start_store nginx
    tar -xf "$PROJECT/tests/stored/output-1.tar.gz"
    mv dist "$FILES"
    (cd "$FILES" && sha256sum conda/*/*.tar.bz2 mpk/*.mpk egg/*.egg) >before
    text_package cat/new-1 one
    run -1 job cat/new
    has 'but no .exbuild/catalog.json.zst'
    has '--publish FOLDER'
    touch "$FILES/conda/linux-64/repodata_shards.msgpack.zst"
    STORE=$FILES job cat/new
    [[ ! -e $FILES/conda/linux-64/repodata_shards.msgpack.zst ]]
    job cat/plain
    (cd "$FILES" && sha256sum --quiet -c) <before
    same "$(listed)" 'dated-2024.12.0post6-0.tar.bz2 gone-1-0.tar.bz2 new-1-0.tar.bz2 plain-1-2.tar.bz2 plain-1-3.tar.bz2'
    same "$(stored egg/index.json | jq length) $(stored mpk/binary-index.gz | zgrep -c ^name:)" '5 5'
    is_whole
}

@test "a number stays taken once its file is removed from a folder" {
    start_store folder
    text_package cat/p-1 one
    exbuild --release -f conda -o "$STORE" cat/p
    rm "$STORE"/conda/*/p-1-0.tar.bz2
    text_package cat/p-1 two
    job -f conda cat/p
    same "$(listed)" p-1-1.tar.bz2
}

@test "a channel of --release goes to an empty store whole" {
    start_store folder
    text_package cat/p-1 one
    exbuild --release cat/p
    text_package cat/p-1 two
    exbuild --publish "$STORE" cat/p
    same "$(listed)" 'p-1-0.tar.bz2 p-1-1.tar.bz2'
}

@test "a failed upload lists nothing, and other content later takes the next number" {
    start_store nginx
    text_package cat/p-1 one
    job -f conda cat/p
    text_package cat/p-1 two
    mkdir "$FILES/conda/$SUBDIR/p-1-1.tar.bz2"
    run -1 job -f conda cat/p
    same "$(listed)" p-1-0.tar.bz2
    rmdir "$FILES/conda/$SUBDIR/p-1-1.tar.bz2"
    text_package cat/p-1 three
    job -f conda cat/p
    same "$(listed)" 'p-1-0.tar.bz2 p-1-2.tar.bz2'
}

@test "the turn of a publisher that died is taken over" {
    start_store nginx
    mkdir -p "$FILES"/.exbuild/{turn,waiting/dead}
    touch "$FILES"/.exbuild/{turn,waiting/dead}/dead.0
    text_package cat/p-1 one
    job cat/p
    same "$(listed) $(find "$FILES" -name 'dead*')" 'p-1-0.tar.bz2 '
}

@test "a refused token, a full store and a server without guarantees stop the run before the builds" {
    text_package cat/p-1 one
    start_store nginx
    EXBUILD_REMOTE_TOKEN=Wrong-t0ken-here run -1 job cat/p
    has 'HTTP 403'
    has EXBUILD_REMOTE_TOKEN
    lacks Wrong-t0ken-here
    stop_server
    start_nginx "$PWD/cache-only"
    STORE=$REMOTE run -1 job cat/p
    has 'cannot keep two publishers apart'
    stop_server
    start_slow_server "$PWD/full" 0 507
    STORE=$REMOTE run -1 job cat/p
    has 'it is full'
    same "$(find "$BATS_TEST_TMPDIR" -name 'p-1*.log')" ''
}

@test "S3: the variables may come from a file with CRLF" {
    start_store s3
    text_package cat/p-1 one
    AWS_ACCESS_KEY_ID+=$'\r' AWS_SECRET_ACCESS_KEY+=$'\r' AWS_ENDPOINT_URL+=$'\r' AWS_REGION=$'us-east-1\r' \
        AWS_SESSION_TOKEN=$'\r' job cat/p
    same "$(repodata '.packages | length')" 1
}

@test "S3: a wrong key is refused, and a bucket's own address takes AWS's variables" {
    start_store s3
    text_package cat/p++-1 one
    AWS_SECRET_ACCESS_KEY=Wrong-k3y-here run -1 job cat/p++
    has 'HTTP 403'
    AWS_SECRET_ACCESS_KEY='' run -1 job cat/p++
    has AWS_SECRET_ACCESS_KEY
    STORE=$CHANNEL job cat/p++
    same "$(repodata '.packages | length')" 1
}
