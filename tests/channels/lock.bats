# SPDX-License-Identifier: GPL-2.0-or-later
# exbuild.lock, and dependencies from a small channel of the test's own.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/locked

setup() {
    common_setup
    needs_micromamba
    printf 'channels: [lab]\ntoolchain: host\n' >exbuild.yaml
}

build() {
    on_channels --channel ../lab -f conda "$@"
}

# user NAME DEPENDENCIES COMMAND: a package that keeps what the command prints.
user() {
    installs "cat/$1-1" "DEPENDENCIES='$2'" <<<"dodir /usr/share/$1; { $3; } | cut -d' ' -f1,2 >\"\${IMAGE}\"usr/share/$1/seen"
}

seen() {
    member conda "$1" "share/$1/seen"
}

depends() {
    member conda "$1" info/index.json | jq -r '.depends[] | select(startswith("__glibc") | not)' | sort | paste -sd ';'
}

@test "the first build writes the lock, a later one adds only what is new, and --lock rebuilds only what moved" {
    tool alpha 1 && tool beta 1 && tool gamma 1
    user a 'build: app/alpha' alpha
    user b 'build: app/beta' beta
    build cat/a
    same "$(seen a)" 'alpha 1'
    lacks "$BATS_TEST_TMPDIR" "$(<exbuild.lock)"
    has "package lab/$SUBDIR/alpha-1-0.tar.bz2 $(sha256sum <"../lab/$SUBDIR/alpha-1-0.tar.bz2" | cut -c 1-64)" "$(<exbuild.lock)"
    tool alpha 2
    build --all
    same "$(seen a) $(seen b)" 'alpha 1 beta 1'
    run -0 build --lock
    has "alpha ($SUBDIR): 1-0 -> 2-0"
    lacks beta
    run -0 build --all
    has 'cat/a-1: the locked tool alpha changed'
    has 'cached  cat/b-1'
    same "$(seen a) $(member conda a info/about.json | jq -r '.extra[] | objects | .locked[].file')" 'alpha 2 alpha-2-0.tar.bz2'
}

@test "a locked build needs no index, and after --fetch neither the channel's files nor micromamba" {
    tool alpha 1
    user a 'build: app/alpha' alpha
    build --lock
    rm ../lab/*/repodata.json
    build --fetch cat/a
    rm -r ../lab/*
    PATH=/usr/bin:/bin build cat/a
    same "$(seen a)" 'alpha 1'
    run -0 exbuild --gc --max-size 1
    same "$(find "$XDG_CACHE_HOME" -name alpha -type f)" ''
}

@test "--release refuses a lock that is missing or out of date, and --plan writes none" {
    tool alpha 1 && tool beta 1
    user a 'build: app/alpha' alpha
    run -0 build --plan cat/a
    has "channel alpha (lab/$SUBDIR/alpha-1-0.tar.bz2)"
    run -1 build --release cat/a
    has 'a release needs exbuild.lock, and there is none'
    build --lock
    build --release cat/a
    user a 'build: app/alpha app/beta' beta
    run -1 build --release cat/a
    has 'has no answer for alpha, beta'
}

@test "tools and run-time dependencies lie in separate prefixes, with what they depend on and their bounds" {
    tool alpha 1 && tool base 1 && tool base 2 && tool beta 1 'base <2' && tool beta 2
    installs cat/a-1 'DEPENDENCIES="build: app/alpha build+run: app/beta[<2]"' <<'EOF'
        [[ $(alpha) == 'alpha 1 /exbuild/toolchain' && $(base) == "base 1 ${EXPREFIX}" ]] || die "$(alpha; base)"
        has_version 'app/beta[=1]' || die 'has_version does not know it'
        herebin a <<<$'#!/bin/sh\nbeta; base'
EOF
    build cat/a
    same "$(depends a)" 'beta <2'
    sed -i 's/beta; base/alpha/' packages/cat/a/*
    run -1 build cat/a
    has 'alpha: not found'
}

@test "recipes that want what cannot go together each get their own" {
    tool alpha 1 && tool alpha 2
    user old 'build: app/alpha[<2]' alpha
    user new 'build: app/alpha[>=2]' alpha
    build --all
    same "$(seen old) $(seen new) $(grep -c ^solution exbuild.lock)" 'alpha 1 alpha 2 2'
}

@test "a name that no channel has fails its recipe at its line; with --portable the host is asked next" {
    tool alpha 1 && tool sed 99
    user fine 'build: app/alpha' alpha
    user wrong $'build:\napp/alpha\napp-misc/jq\nsys-apps/sed' 'jq -n 1; sed'
    run -1 build --all -k
    has 'wrong-1.exheres-0:4: the channels cannot give what cat/wrong-1 needs'
    has 'jq =* * does not exist'
    same "$(seen fine)" 'alpha 1'
    build --portable cat/wrong
    same "$(seen wrong | xargs)" '1 sed 99'
    grep -qx 'lack jq' exbuild.lock
}

@test "names: takes a whole spec, and a virtual package; but no address" {
    tool alpha 1 && tool alpha 2
    echo 'names: {app/first: {conda: "alpha 1 0"}, virtual/cuda: {conda: __cuda}}' >>exbuild.yaml
    user a 'build+run: app/first run: virtual/cuda[>=12]' alpha
    build cat/a
    same "$(seen a) $(depends a)" 'alpha 1 __cuda >=12;alpha 1 0'
    sed -i 's|alpha 1 0|http://127.0.0.1:1/x.conda|' exbuild.yaml
    run -1 build cat/a
    has 'is not the name of one package'
}

@test "run_exports count for what is linked, also through another dependency" {
    library() {
        publish "lib$1" 1.5 "${@:2}" <<EOF
            mkdir lib; cc -shared -fPIC -xc - -Wl,-soname,lib$1.so.1 -o lib/lib$1.so.1 <<<'int $1(void) { return 0; }'
            ln -s lib$1.so.1 lib/lib$1.so; echo '{"weak": ["lib$1 >=1.5,<2"]}' >info/run_exports.json
EOF
    }
    library inner && library used libinner && library idle
    publish used 1.5 libused <<<"mkdir include; touch include/used.h; echo '{\"weak\": [\"libused >=1.4,<2\"]}' >info/run_exports.json"
    tool plain 3.1
    installs cat/a-1 'DEPENDENCIES="build+run: dev-libs/used dev-libs/libidle app/plain:="' \
        <<<'edo ${CC} -xc - -o "$usr"/bin/a -lused -linner <<<"int used(), inner(); int main(void) { return used() + inner(); }"'
    build cat/a
    same "$(depends a)" 'libidle;libinner >=1.5,<2;libused >=1.4,<2;plain >=3.1,3.*'
}

@test "a changed or vanished package stops the build, and no script of a package runs" {
    publish alpha 1 <<<"mkdir bin; echo 'touch $BATS_TEST_TMPDIR/ran' >bin/.alpha-post-link.sh"
    user a 'build: app/alpha' 'echo x'
    build --lock
    cp "../lab/$SUBDIR/alpha-1-0.tar.bz2" ../kept
    tool alpha 1 && tool alpha 2
    run -1 build cat/a
    has 'cannot fetch the locked packages'
    rm "../lab/$SUBDIR/alpha-1-0.tar.bz2"
    run -1 build cat/a
    has 'cannot fetch the locked packages'
    cp ../kept "../lab/$SUBDIR/alpha-1-0.tar.bz2"
    build cat/a
    [[ ! -e ../ran && ! -e ../.conda ]]
}

@test "a lock opens as editors save it, and a damaged one is an error with its line" {
    tool alpha 1
    user a 'build: app/alpha' alpha
    build --lock
    sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' exbuild.lock
    build --release cat/a
    echo '<<<<<<< HEAD' >>exbuild.lock
    run -1 build cat/a
    has 'exbuild.lock:7: the file has a merge conflict'
    printf 'solution x\npackage ../../etc/x-1-0.conda %064d\n' 0 >exbuild.lock
    run -1 build cat/a
    has 'exbuild.lock:2: a package takes CHANNEL/SUBDIR/FILE and a sha256'
    printf 'solution x\npackage lab/noarch/x-1-0.conda %064d y\n' 0 >exbuild.lock
    run -1 build cat/a
    has 'exbuild.lock:2: the package needs y, which its solution lacks; restore the file'
    seq -f 'solution %g' 1001 >exbuild.lock
    run -1 build cat/a
    has 'exbuild.lock:1001: the lock has more than 1000 solutions'
    { echo solution x && seq -f "package lab/noarch/x%g-1-0.conda $(printf %064d 0)" 10001; } >exbuild.lock
    run -1 build cat/a
    has 'exbuild.lock:10002: the solution has more than 10000 packages'
}

@test "a package whose info cannot be read is refused, and so is what is too large" {
    publish alpha 1 <<<"echo '{\"weak\": [\"alpha' >info/run_exports.json"
    publish beta 1 <<<"printf '[%2000000s]' '' >info/run_exports.json"
    user a 'build+run: app/alpha' true
    user b 'build+run: app/beta' true
    run -1 build --limit list-size=10 cat/a
    has "micromamba's answer is too large (the limit is list-size=10)"
    run -1 build cat/a
    has 'alpha-1-0.tar.bz2: cannot read its info/run_exports.json: it is not JSON'
    run -1 build --limit list-size=1M cat/b
    has 'beta-1-0.tar.bz2: cannot read its info/run_exports.json: the file is too large'
}

@test "a channel's name may end in a slash, and a tree has at most 64" {
    tool alpha 1
    user a 'build: app/alpha' alpha
    printf 'channels: [lab/]\ntoolchain: host\n' >exbuild.yaml
    build cat/a
    same "$(seen a)" 'alpha 1'
    echo "channels: [$(seq -s, 65)]" >exbuild.yaml
    run -1 build cat/a
    has 'exbuild.yaml:1: there are more than 64 channels'
}

@test "a tree cannot name a folder outside itself or an address with a secret, and needs micromamba" {
    tool alpha 1
    user a 'build: app/alpha' alpha
    PATH=/usr/bin:/bin run -1 build cat/a
    has 'channels need the program micromamba'
    echo 'channels: [../lab]' >exbuild.yaml
    run -1 on_channels cat/a
    has 'exbuild.yaml:1: the channel'
    echo 'channels: ["http://127.0.0.1:1/t/hush/lab"]' >exbuild.yaml
    run -1 on_channels cat/a
    has 'may hold no password or token'
    lacks hush
    echo 'channels: [lab]' >exbuild.yaml
    run -1 on_channels cat/a
    has '--offline forbids asking lab'
}

@test "a slot bounds the version only where slots are versions" {
    tool alpha 1.2 && tool alpha 1.3 && tool beta 2.9
    mkdir -p metadata
    echo 'app/alpha slot-is-version: yes' >metadata/packages.conf
    user a 'build: app/alpha:1.2 app/beta:2.0' 'alpha; beta'
    build cat/a
    same "$(seen a)" $'alpha 1.2\nbeta 2.9'
}

@test "among alternatives, a recipe of the tree comes before the channels" {
    tool alpha 1
    installs cat/own-1 <<<"printf '#!/bin/sh\\necho own 1\\n' | herebin own"
    user a 'build: || ( app/absent cat/own )' own
    user b 'build: || ( cat/own app/absent )' own
    user c 'build: || ( app/alpha app/absent )' alpha
    build cat/a cat/b cat/c
    same "$(seen a), $(seen b), $(seen c)" 'own 1, own 1, alpha 1'
}
