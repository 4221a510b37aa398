# SPDX-License-Identifier: GPL-2.0-or-later
# --root: what a build sees of a root, and what asks the root in place of the host.
# shellcheck disable=SC2016 # Recipes expand their own variables.

load ../lib/common
load ../lib/pack
load ../lib/small_root

setup_file() {
    export SMALL=$BATS_FILE_TMPDIR/small COMPILING=$BATS_FILE_TMPDIR/compiling
    small_root "$SMALL" find ln ls mkdir mktemp rm
    small_root "$COMPILING"
    add_compiler "$COMPILING" stdio.h
}

setup() {
    common_setup
    ROOT=$BATS_TEST_TMPDIR/root
    cp -a "$SMALL" "$ROOT"
}

# build ARGUMENT...: $output gets the logs too.
build() {
    run -0 exbuild --root "$ROOT" "$@"
    output+=$(cat dist/logs/*/*.log)
}

# program NAME TEXT: a script in the root.
program() {
    printf '#!/bin/sh\n%s\n' "$2" >"$ROOT/usr/bin/$1"
    chmod 755 "$ROOT/usr/bin/$1"
}

@test "a root with no bash runs phases, helpers on PATH, pkg_verify and --shell" {
    mkdir -p "$ROOT/opt/kit"
    echo from-opt >"$ROOT/opt/kit/note"
    recipe cat/a-1 <<'EOF'
WORK=${WORKBASE}
src_install() {
    edo cat /etc/os-release /opt/kit/note
    echo "programs:" $(ls /usr/bin) "shell: ${SHELL}"
    env | while read -r line; do [[ ${line} != LD_@(LIBRARY_PATH|PRELOAD)=* ]] || echo "leaked ${line}"; done
    edo "${BASH}" -c 'echo "again $((6 * 7))"'
    printf '#!/bin/sh\ncat /etc/os-release\n' >tool
    edo find . -name tool -exec dobin {} +
}
pkg_postinst() { :; }
pkg_verify() { echo "verified $(tool)"; }
EOF
    build -f conda --strict cat/a
    has $'ID=small\n'
    has from-opt
    has 'programs: cat env find ln ls mkdir mktemp rm sh shell: /bin/sh'
    has 'again 42'
    has 'verified ID=small'
    has "the root $ROOT has no compiler"
    lacks leaked

    run -0 exbuild --root "$ROOT" --shell cat/a <<<'cat /etc/os-release; type -t dobin'
    has $'ID=small\nfunction'
}

@test "a root with no locale unpacks names that are not ASCII" {
    mkdir a-1 downloads
    echo text >a-1/größe
    LC_ALL=C.UTF-8 python3 -m zipfile -c downloads/a-1.zip a-1
    recipe cat/a-1 <<'EOF'
DOWNLOADS=mirror://none/a-1.zip
src_install() { insinto /usr/share/a; doins größe; }
EOF
    build -f image --offline --distdir downloads cat/a
    same "$(<dist/image/cat/a-1/usr/share/a/größe)" text
}

@test "a folder, its tar and its OCI image give the same packages, which run" {
    local form
    recipe cat/a-1 <<'EOF'
WORK=${WORKBASE}
src_compile() {
    echo -e '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }' >a.c
    edo ${CC} ${CFLAGS} a.c -o a
}
src_install() { dobin a; }
pkg_verify() { [[ $(a) == hello ]] || die; }
EOF
    cd ..
    ln -s "$COMPILING" folder
    tar -C folder -cf layer .
    zstd -q --fast <layer >tar
    "$PROJECT/tests/lib/make_image.py" oci image layer
    for form in folder tar image; do
        run -0 exbuild --repo tree --root "$form" --cache-dir "cache-$form" -o "$form.dist" --strict cat/a
        lacks 'no compiler'
        (cd "$form.dist" && sha256sum mpk/a_1_*.mpk conda/*/*.bz2 egg/*.egg) >"$form.sums"
    done
    same "$(<tar.sums)" "$(<folder.sums)"
    same "$(<image.sums)" "$(<folder.sums)"

    local digest
    digest=$(tar -xOf image.dist/conda/*/a-*.bz2 info/about.json | jq -er .extra.exheres_provenance.system.root)
    run -0 exbuild --doctor --root tar --cache-dir cache-tar
    has "$digest"
    has "Its digest is $digest." "$(cat image.dist/sbom/egg/*.json)"

    # They have one key too.
    run -0 exbuild --repo tree --root image --cache-dir cache-folder --strict cat/a
    has 'cached  cat/a-1'
}

# Builds until the root's times are old enough to stand for its content, and exbuild has noted them.
settle() {
    for _ in {1..100}; do
        build -f image cat/a
        [[ -z $(find "$XDG_CACHE_HOME"/exbuild -newer "$ROOT/usr/share/note" -name "$(printf %s "$ROOT" | sha256sum | cut -c 1-64)") ]] || return 0
    done
    false
}

@test "a change to what a build sees of the root rebuilds, and no other does" {
    recipe cat/a-1 <<<'src_install() { cat /usr/share/note; }'
    echo one >"$ROOT/usr/share/note"
    build -f image cat/a
    settle

    touch "$ROOT/usr/share/note" "$ROOT/etc/hostname"
    build -f image cat/a
    has 'cached  cat/a-1'
    settle

    cp -p "$ROOT/usr/share/note" ../before
    echo two >"$ROOT/usr/share/note"
    touch -r ../before "$ROOT/usr/share/note"
    build -f image cat/a
    has 'the root changed'
    has two

    chmod +x "$ROOT/usr/share/note"
    build -f image cat/a
    has 'the root changed'
}

@test "no link in a root shows a file of the host" {
    local secrets=$BATS_TEST_TMPDIR/secrets
    mkdir -p "$secrets/bin"
    echo host-secret >"$secrets/file"
    cp "$ROOT/usr/bin/cat" "$secrets/bin/cc"
    ln -s "$secrets/file" "$ROOT/etc/services"
    ln -s ../../secrets/file "$ROOT/etc/protocols"
    ln -s "$secrets" "$ROOT/etc/perl"
    ln -s "$secrets" "$ROOT/opt"
    ln -s "$secrets" "$ROOT/usr/local"
    ln -s /etc/os-release "$ROOT/etc/shells"
    recipe cat/a-1 <<'EOF'
src_install() {
    cat /etc/{services,protocols,perl/file} /opt/file /usr/local/file
    echo "shells: $(</etc/shells)"
}
EOF
    build -f image cat/a
    lacks host-secret
    has 'shells: ID=small'
    has 'has no compiler'

    echo changed >"$secrets/file"
    build -f image cat/a
    has 'cached  cat/a-1'
}

@test "--expose shows a host folder in a root, and its tools count" {
    mkdir -p ../kit/bin
    printf '#!/bin/sh\necho kit one\n' >../kit/bin/cc
    chmod 755 ../kit/bin/cc
    recipe cat/a-1 <<<'src_compile() { edo ${CC}; }'
    build -f image --expose ../kit cat/a
    has 'kit one'
    lacks 'no compiler'
    sed -i s/one/two/ ../kit/bin/cc
    build -f image --expose ../kit cat/a
    has 'kit two'
}

@test "--portable asks the root for its packages" {
    program sed 'echo sed 99.1'
    recipe cat/a-1 <<<'DEPENDENCIES="build: sys-apps/sed[>=99]"'
    recipe cat/b-1 <<<'DEPENDENCIES="build: sys-devel/make"'
    run -0 exbuild --root "$ROOT" --portable --plan cat/a
    has 99.1
    run -1 exbuild --portable --plan cat/a
    run -0 exbuild --portable --plan cat/b
    run -1 exbuild --root "$ROOT" --portable --plan cat/b
    has 'no program make'
}

@test "the library check and mpk's sysdepends ask the root" {
    mkdir -p packages/cat/a/files "$ROOT/var/lib/dpkg/info"
    cc -shared -Wl,-soname,libonly.so.1 -o ../libonly.so.1 -x c - <<<'int only(void) { return 0; }'
    cc -o packages/cat/a/files/a -x c - -x none ../libonly.so.1 <<<'int only(void); int main(void) { return only(); }'
    printf 'provided:\n  - dev-libs/only\n' >exbuild.yaml
    recipe cat/a-1 <<'EOF'
DEPENDENCIES="build+run: dev-libs/only" RESTRICT=strip
src_install() { dobin "${FILES}"/a; }
EOF
    run -1 exbuild --root "$ROOT" --strict -f mpk cat/a
    has libonly.so.1

    cp ../libonly.so.1 "$ROOT/usr/lib"
    printf '%s\n' 'libonly 1 libonly1 (>= 7),' 'libonly 1 ignored' 'libc 6 small-libc' >"$ROOT/var/lib/dpkg/info/only.shlibs"
    printf '%s\n' /usr/lib/{libonly.so.1,libc.so.6} >"$ROOT/var/lib/dpkg/info/only.list"
    run -1 exbuild --root "$ROOT" --limit list-size=40 --strict -f mpk cat/a
    has 'only.shlibs: the file is too large (the limit is list-size=40)'
    build --strict -f mpk cat/a
    same "$(member mpk a MMPACK/info | yaml .a.sysdepends)" 'libonly1 (>= 7), small-libc'
}

@test "a root whose shell uses musl gives a musl triplet" {
    recipe cat/a-1 <<<'DESCRIPTION=$(exhost --target)'
    same "$(exbuild --root "$ROOT" --metadata | jq -r .variables.DESCRIPTION)" "$TRIPLET"
    patchelf --set-interpreter /lib/ld-musl-test.so.1 "$ROOT/bin/sh"
    same "$(exbuild --root "$ROOT" --metadata | jq -r .variables.DESCRIPTION)" "${TRIPLET%gnu}musl"
}

@test "what cannot serve as a root is named as such" {
    recipe cat/a-1 </dev/null
    run -1 exbuild --root missing cat/a
    has "cannot use the root $PWD/missing: cannot open it: No such file"
    run -1 exbuild --root packages cat/a
    has 'it has no /bin/sh'
    run -2 exbuild --root "$ROOT" --no-sandbox cat/a
    has '--root does not work with --no-sandbox'

    printf '\x16\0' | dd of="$ROOT/bin/sh" bs=1 seek=18 conv=notrunc status=none
    run -1 exbuild --root "$ROOT" cat/a
    has 'it is for another architecture: 64-bit s390'

    echo "root: $SMALL" >exbuild.yaml
    run -1 exbuild cat/a
    has "exbuild.yaml:1"
}

@test "GitLab's jobs name the root by its path in the checkout" {
    recipe cat/a-1 </dev/null
    tar -C "$ROOT" -cf root.tar .
    run -0 exbuild --root root.tar --plan --pipeline gitlab cat/a
    has " '--root=root.tar' "
}

@test "an unpacked root that has lost a file is unpacked again" {
    echo whole >"$ROOT/usr/bin/note"
    tar -C "$ROOT" -cf ../root.tar .
    ROOT=../root.tar
    recipe cat/a-1 <<<'src_install() { edo cat /usr/bin/note; }'
    build -f image cat/a
    rm "$XDG_CACHE_HOME"/exbuild/roots/*/files/usr/bin/note
    build -f image --force cat/a
    has 'unpacking the root'
    has whole
}

@test "an image's PATH reaches the build, and is part of its digest" {
    local kind plain
    mkdir -p "$ROOT/opt/kit/bin"
    program ../../opt/kit/bin/kit 'echo from the kit'
    chmod +x "$ROOT/opt/kit/bin/kit"
    tar -C "$ROOT" -cf "$ROOT.tar" .
    plain=$(exbuild --doctor --json --root "$ROOT.tar" | jq -r .root)
    recipe cat/p-1 <<<'pkg_setup() { kit || die; }'
    for kind in oci docker; do
        ROOT=$BATS_TEST_TMPDIR/$kind
        IMAGE_PATH=/go/bin:/opt/kit/bin:/usr/bin "$PROJECT/tests/lib/make_image.py" $kind "$ROOT" "$BATS_TEST_TMPDIR/root.tar"
        echo "# $kind" >>packages/cat/p/p-1.exheres-0
        build -f image cat/p
        has 'from the kit'
        lacks "$plain" "$(exbuild --doctor --root "$ROOT")"
    done
}
