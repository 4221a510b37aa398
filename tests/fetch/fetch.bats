# SPDX-License-Identifier: GPL-2.0-or-later
# Downloads: protocols, sources, faulty servers, the Manifest, and what a recipe may not read.

load ../lib/common
load ../lib/server

setup_file() {
    start_servers
    seq 20000 | gzip -n >"$SERVER/www/a.tar.gz"
    for name in b c; do seq 100 | sed "s/^/$name/" >"$SERVER/www/$name.txt"; done
}

teardown_file() {
    stop_servers
}

setup() {
    common_setup
    unset no_proxy NO_PROXY SSL_CERT_FILE CURL_CA_BUNDLE
    DIST=$XDG_CACHE_HOME/exbuild/distfiles
    MANIFEST=$TREE/packages/cat/pkg/Manifest
    A=$SERVER/www/a.tar.gz
    : >"$SERVER/requests"
}

teardown() {
    kill -CONT "$SERVER_PID"
    common_teardown
}

# downloads TEXT: a recipe cat/pkg-1 with these DOWNLOADS.
downloads() {
    recipe cat/pkg-1 <<<"DOWNLOADS='$1' ${2-}"
}

# entry FILE [NAME]: its line in a Manifest.
entry() {
    printf 'DIST %s %s SHA256 %s SHA512 %s\n' "${2-${1##*/}}" "$(stat -c %s "$1")" \
        "$(sha256sum <"$1" | cut -c-64)" "$(sha512sum <"$1" | cut -c-128)"
}

requests() {
    paste -s -d ' ' "$SERVER/requests"
}

# fetches [OPTION]...: a.tar.gz arrives whole, and nothing else is left in the distdir.
fetches() {
    run -0 exbuild --fetch cat/pkg "$@"
    cmp "$DIST/a.tar.gz" "$A"
    same "$(LC_ALL=C ls -Am "$DIST")" '.a.tar.gz.origin, a.tar.gz'
    rm "$DIST/a.tar.gz"
}

# fails TEXT [OPTION]...
fails() {
    run -1 exbuild --fetch cat/pkg "${@:2}"
    has "$1"
    [[ ! -e $DIST/a.tar.gz ]]
}

@test "exbuild itself does not load libcurl" {
    run -0 ldd "$EXBUILD"
    has libc.so
    lacks libcurl
}

@test "http, ftp and file URLs, a redirect, and an arrow" {
    cp "$A" "$TREE/a b.tar.gz"
    for url in "$WEB/ok/a.tar.gz" "ftp://127.0.0.1:$FTP_PORT/a.tar.gz" "$WEB/moved/a.tar.gz" \
        "file://$TREE/a%20b.tar.gz -> a.tar.gz" "$WEB/ok/a.tar.gz?x=1 -> a.tar.gz"; do
        downloads "$url"
        fetches
    done
}

@test "https needs a trusted certificate, and a checksum if a redirect drops it" {
    downloads "https://127.0.0.1:$HTTPS_PORT/ok/a.tar.gz"
    fails certificate
    has SSL_CERT_FILE
    export SSL_CERT_FILE=$SERVER/cert.pem
    fetches
    lacks unencrypted
    downloads "https://127.0.0.1:$HTTPS_PORT/tohttp/a.tar.gz"
    fails 'redirects to an unencrypted address'
    lacks /ok/ "$(tail -1 "$SERVER/requests")"
    entry "$A" >"$MANIFEST"
    fetches
}

@test "the system's authorities count, wherever libcurl was built to look" {
    local as=(--map-root-user)
    ((EUID)) || as=()
    downloads "https://127.0.0.1:$HTTPS_PORT/ok/a.tar.gz"
    run -0 unshare "${as[@]}" --mount sh -ec 'mount -t tmpfs none /etc/ssl; cp "$0" /etc/ssl; exec "$@"' \
        "$SERVER/cert.pem" "$EXBUILD" --fetch cat/pkg
    cmp "$DIST/a.tar.gz" "$A"
}

@test "proxies come from the environment" {
    downloads "$WEB/ok/a.tar.gz"
    export http_proxy=http://127.0.0.1:$PROXY_PORT
    fetches
    no_proxy=127.0.0.1 fetches
    downloads "ftp://127.0.0.1:$FTP_PORT/ok/a.tar.gz"
    ftp_proxy=$http_proxy fetches
    same "$(requests)" "$WEB/ok/a.tar.gz - /ok/a.tar.gz - ftp://127.0.0.1:$FTP_PORT/ok/a.tar.gz -"
}

@test "a proxy that refuses a tunnel is named, and is not asked again" {
    downloads "https://127.0.0.1:$HTTPS_PORT/ok/a.tar.gz"
    https_proxy=http://127.0.0.1:$PROXY_PORT fails 'the proxy answered HTTP 407'
    lacks 'cut off'
    same "$(requests)" CONNECT
}

@test "an FTP server that says 'not now' is asked again, and one that says 'no' is not" {
    for code in 421 450 550; do cp "$A" "$SERVER/www/$code-a.tar.gz"; done
    for code in 421 450; do
        downloads "ftp://127.0.0.1:$FTP_PORT/$code-a.tar.gz -> a.tar.gz"
        fetches
        has "$code"
    done
    downloads "ftp://127.0.0.1:$FTP_PORT/550-a.tar.gz -> a.tar.gz"
    fails 550
}

@test "each label tries its own sources in its own order" {
    mkdir -p profiles metadata
    echo mine >profiles/repo_name
    echo "mine $WEB/missing/tree" >metadata/mirrors.conf
    order() {
        : >"$SERVER/requests"
        downloads "$1 $WEB/missing/listed/x -> a.tar.gz" "${3-}"
        fails 'cannot fetch a.tar.gz' --mirror "local=$WEB/missing/local"
        same "$(cut -d / -f 3 "$SERVER/requests" | paste -s -d ' ')" "$2"
    }
    order '' 'local listed tree'
    order listed-first: 'local listed tree'
    order mirrors-first: 'local tree listed'
    order mirrors-only: 'local tree'
    order listed-only: 'local listed'
    order local-only: local
    order manual: local
    order '' 'local listed' RESTRICT=mirror
    order '' local RESTRICT=fetch
}

@test "mirror:// keeps the listed name, the caller's mirrors come first, an unknown one is named" {
    downloads "mirror://ours/dir/b.txt"
    fails "no mirror is named 'ours'"
    has "add the line 'ours URL' to $TREE/metadata/mirrors.conf, or give --mirror ours=URL"
    has 'as URL/dir/b.txt'
    downloads "mirror://gnu/b.txt -> renamed.txt"
    mkdir metadata
    echo "gnu $WEB/missing/ $WEB/ok" >metadata/mirrors.conf
    run -0 exbuild --fetch cat/pkg --mirror "gnu=$WEB/page"
    cmp "$DIST/renamed.txt" "$SERVER/www/b.txt"
    same "$(requests)" '/page/b.txt - /missing/b.txt - /ok/b.txt -'
    run -2 exbuild --fetch cat/pkg --mirror gnu
    has 'is not NAME=URL'
}

@test "five mirror names are built in, for mirror:// alone" {
    local name
    for name in gnome gnu kernel savannah sourceforge; do
        downloads "mirror://$name/b.txt"
        fails '--offline forbids downloading it' --offline
        lacks unknown-mirror "$(tolerating 1 exbuild --check 2>&1)"
    done
    mkdir profiles
    echo gnome >profiles/repo_name
    downloads 'mirrors-only: b.txt'
    fails 'no address is known' --offline
}

@test "a tree cannot name the local mirror, and the caller's may be a private folder" {
    mkdir metadata
    echo "local $WEB/ok" >metadata/mirrors.conf
    downloads 'local-only: a.tar.gz'
    fails 'no address is known'
    fetches --offline --mirror "local=$SERVER/www"
}

@test "only the downloads that the options leave active are fetched" {
    downloads "$WEB/ok/a.tar.gz doc? ( $WEB/ok/b.txt )" MYOPTIONS=doc
    fetches
    run -0 exbuild --fetch cat/pkg --options doc --json
    has "\"$DIST/b.txt\""
    [[ -f $DIST/b.txt ]]
}

@test "the downloads of a package and its dependencies run at once" {
    recipe cat/lib-1 <<<"DOWNLOADS=$WEB/together/c.txt"
    downloads "$WEB/together/a.tar.gz $WEB/together/b.txt" DEPENDENCIES=cat/lib
    run -0 exbuild --fetch cat/pkg
    same "$(ls "$DIST")" $'a.tar.gz\nb.txt\nc.txt'
}

@test "a web page is called one, and the next source is tried" {
    downloads "$WEB/page/a.tar.gz"
    fails 'it is a web page'
    downloads "$WEB/page/a.tar.gz $WEB/ok/a.tar.gz"
    fetches
    has 'it is a web page'
    downloads "$WEB/page/a.tar.gz -> manual.html"
    run -0 exbuild --fetch cat/pkg
}

@test "other answers that are not the file" {
    for case in 'missing HTTP 404' 'empty an empty file' 'choices HTTP 300' 'loop redirects'; do
        downloads "$WEB/${case%% *}/a.tar.gz"
        fails "${case#* }"
        same "$(ls -A "$DIST")" ''
    done
}

@test "the bytes are saved as published, and a User-Agent and cookies are sent" {
    for behaviour in encoded gzipped agent cookie; do
        downloads "$WEB/$behaviour/a.tar.gz"
        fetches
    done
}

@test "a plain file is saved plain, whatever its Content-Encoding" {
    downloads "$WEB/gzipped/b.txt"
    run -0 exbuild --manifest cat/pkg
    same "$(<"$MANIFEST")" "$(entry "$SERVER/www/b.txt")"
    rm "$DIST/b.txt"
    run -0 exbuild --fetch cat/pkg
    cmp "$DIST/b.txt" "$SERVER/www/b.txt"
}

@test "a release takes only what a Manifest vouches for, even from the cache" {
    downloads "$WEB/ok/b.txt" 'WORK=${WORKBASE}; src_install() { insinto /usr/share; doins b.txt; }'
    run -0 exbuild cat/pkg -f conda
    run -1 exbuild cat/pkg -f conda --release
    has 'b.txt has no checksum'
    has "run exbuild --repo $TREE --manifest cat/pkg-1"
    run -0 exbuild --manifest cat/pkg
    run -0 exbuild cat/pkg -f conda --release
    rm "$MANIFEST"
    run -1 exbuild cat/pkg -f conda
    has 'b.txt has no checksum'
}

@test "a busy server is asked again, a cut-off download resumes or starts again" {
    for behaviour in busy cutonce norange; do
        downloads "$WEB/$behaviour/a.tar.gz"
        fetches
    done
    same "$(cut -d ' ' -f 2 "$SERVER/requests" | xargs)" '- - - bytes=1000- - bytes=1000- -'
}

@test "an error's page costs no progress and is not read for ever; a refused connection is tried again" {
    downloads "$WEB/cutbusy/a.tar.gz"
    fetches
    same "$(cut -d ' ' -f 2 "$SERVER/requests" | xargs)" '- bytes=1000- bytes=1000-'
    downloads "$WEB/rambling/a.tar.gz"
    fails 'the server answered HTTP 403'
    local closed
    closed=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
    downloads "http://127.0.0.1:$closed/a.tar.gz"
    fails 'connect'
    same "$(grep -c 'trying again' <<<"$output")" 2
}

@test "a download that is always cut off never gets its name" {
    downloads "$WEB/cut/a.tar.gz"
    fails 'cut off'
}

# interrupt NAME: kills an exbuild that has the first 1000 bytes of that file.
interrupt() {
    downloads "$WEB/stall/$1 -> a.tar.gz"
    "$EXBUILD" --fetch cat/pkg 3>&- &
    eventually test -s "$DIST/.a.tar.gz.part"
    signal KILL $!
    ends_with 137 $!
    # The lock is free only once no process of that run is left.
    flock -w 10 "$DIST/.a.tar.gz.part" true
    [[ ! -e $DIST/a.tar.gz ]]
}

@test "a killed download leaves no process, and the next run goes on from there" {
    cp "$A" "$SERVER/www/killed"
    interrupt killed
    fetches
    same "$(requests)" '/stall/killed - /stall/killed bytes=1000-'
}

@test "a file that changed on the server is not joined to its old start" {
    seq 5000 >"$SERVER/www/changed"
    interrupt changed
    cp "$A" "$SERVER/www/changed"
    fetches
    downloads "$WEB/replaced/a.tar.gz"
    fetches
}

@test "with a Manifest any source resumes, and bad leftovers are dropped" {
    downloads "ftp://127.0.0.1:$FTP_PORT/a.tar.gz"
    entry "$A" >"$MANIFEST"
    mkdir -p "$DIST"
    head -c 700 "$A" >"$DIST/.a.tar.gz.part"
    fetches
    downloads "$WEB/ok/a.tar.gz"
    echo junk >"$DIST/.a.tar.gz.part"
    fetches
    same "$(requests)" '/ok/a.tar.gz bytes=5- /ok/a.tar.gz -'
}

@test "several exbuilds share one download" {
    downloads "$WEB/ok/a.tar.gz"
    pids=()
    # The server answers the first only once the other two wait for it.
    kill -STOP "$SERVER_PID"
    for _ in 1 2 3; do
        "$EXBUILD" --fetch cat/pkg 2>>../said 3>&- &
        pids+=($!)
    done
    eventually eval '(($(grep -c "waiting for another download" ../said) == 2))'
    kill -CONT "$SERVER_PID"
    for pid in "${pids[@]}"; do wait "$pid"; done
    fetches
    same "$(requests)" '/ok/a.tar.gz -'
}

@test "a file that cannot be written is reported, and no other source is tried" {
    head -c 3000000 /dev/zero >"$SERVER/www/big"
    downloads "$WEB/ok/big -> a.tar.gz $WEB/ok/a.tar.gz"
    ulimit -f 2000
    fails 'File too large'
    same "$(ls -A "$DIST")" ''
}

@test "a download stops at the limit, or at the Manifest's size" {
    downloads "$WEB/endless/a.tar.gz"
    fails '--limit download-size=' --limit download-size=100K
    entry "$A" >"$MANIFEST"
    fails 'wrong size: it is larger'
    rm "$MANIFEST"
    # It sends nothing but the size.
    downloads "$WEB/huge/a.tar.gz"
    fails '--limit download-size='
}

@test "--offline uses the distdir and says where a missing file goes; pkg_nofetch runs" {
    downloads "$WEB/ok/a.tar.gz" '; pkg_nofetch() { einfo "Ask the $((6 * 7))nd vendor"; }'
    fails '--offline forbids' --offline
    has "save $WEB/ok/a.tar.gz as $DIST/a.tar.gz"
    has 'Ask the 42nd vendor'
    run -0 exbuild --fetch cat/pkg --offline --distdir "$SERVER/www"
    same "$(requests)" ''
}

@test "an answer without a status is no download" {
    downloads "$WEB/garbled/a.tar.gz"
    fails 'cannot '
}

@test "a mirror's password is not shown" {
    downloads a.tar.gz
    fails 'HTTP 404' --mirror "local=http://me:hunter2@127.0.0.1:$HTTP_PORT/missing"
    lacks hunter2
}

@test "--manifest records every option's files, keeps other versions' and drops unused ones" {
    downloads "$WEB/ok/b.txt doc? ( $WEB/ok/a.tar.gz )" MYOPTIONS=doc
    recipe cat/pkg-2 <<<"DOWNLOADS=$WEB/ok/c.txt"
    { echo '# kept'; entry "$A" gone.zip; entry "$SERVER/www/c.txt"; } >"$MANIFEST"
    run -0 exbuild --manifest cat/pkg-1
    same "$(<"$MANIFEST")" "$(echo '# kept'; for file in "$A" "$SERVER"/www/[bc].txt; do entry "$file"; done)"
}

@test "a wrong checksum is named, leaves nothing, and the next source is tried" {
    downloads "$WEB/wrong/a.tar.gz"
    entry "$A" >"$MANIFEST"
    fails 'wrong checksum: its SHA256'
    same "$(ls -A "$DIST")" ''
    downloads "$WEB/wrong/a.tar.gz $WEB/ok/a.tar.gz"
    fetches
    entry "$A" | sed -E "s/SHA512 .*/SHA512 $(printf '%0128d' 0)/" >"$MANIFEST"
    fails 'wrong checksum: its SHA512'
}

@test "a file in the distdir that differs is kept, refused, and recorded only with --force" {
    downloads "$WEB/ok/a.tar.gz"
    entry "$A" >"$MANIFEST"
    mkdir -p "$DIST"
    echo mine >"$DIST/a.tar.gz"
    for mode in --fetch --manifest; do
        run -1 exbuild "$mode" cat/pkg
        has "cannot use $DIST/a.tar.gz: wrong size"
    done
    same "$(<"$DIST/a.tar.gz")" mine
    run -0 exbuild --manifest --force cat/pkg
    same "$(<"$MANIFEST")" "$(entry "$DIST/a.tar.gz")"
}

@test "a Manifest is read however it was saved; a broken or incomplete one is an error" {
    downloads "$WEB/ok/a.tar.gz"
    { printf '\357\273\277'; entry "$A" | sed -E 's/ [0-9a-f]{64,}/\U&/g; s/$/\r/'; } >"$MANIFEST"
    fetches
    { echo; echo 'DIST a.tar.gz 12 SHA256 abc'; } >"$MANIFEST"
    fails 'Manifest:2: a SHA256 checksum has 64'
    entry "$A" other.zip >"$MANIFEST"
    fails 'a.tar.gz is not listed; run exbuild --manifest cat/pkg-1'
}

@test "a download's name is a plain file name" {
    for name in ../escaped .a.tar.gz.part -rf; do
        downloads "$WEB/ok/a.tar.gz -> $name"
        fails "$name"
        has pkg-1.exheres-0:2
    done
    same "$(requests)" ''
}

@test "file: URLs read nothing outside the trees but what the caller names" {
    mkdir ../outside
    install -m 644 "$A" ../outside
    ln -s ../outside link
    for path in "$BATS_TEST_TMPDIR/outside" "$TREE/link" "$TREE/../outside" "$TREE/%2e%2e/outside"; do
        downloads "FILE://$path/a.tar.gz"
        fails 'in no folder that you named'
        has "--expose $BATS_TEST_TMPDIR/outside"
    done
    fetches --offline --expose ../outside
    fetches --offline --mirror "any=$BATS_TEST_TMPDIR/outside"
}

@test "a tree opens neither its hidden files nor a home that it holds" {
    install -D "$A" .git/a.tar.gz
    downloads "file://$TREE/.git/a.tar.gz"
    fails 'hidden files'
    cp "$A" .
    downloads "file://$TREE/a.tar.gz"
    HOME=$TREE fails 'in no folder that you named'
}

@test "no redirect leads to a file, and no other protocol is spoken" {
    downloads "$WEB/tofile/a.tar.gz"
    fails 'Protocol "file"' --expose "$SERVER/www"
    downloads "gopher://127.0.0.1:$HTTP_PORT/a.tar.gz"
    fails 'Protocol "gopher"'
}
