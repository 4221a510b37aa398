# SPDX-License-Identifier: GPL-2.0-or-later
# An exbuild that lies in a prefix of its own, with libraries and programs that no sandbox shows.

load ../lib/common
load ../lib/pack

setup() {
    common_setup
    local built=${PLAIN_EXBUILD:-$EXBUILD}
    PREFIX="$BATS_TEST_TMPDIR/my env"
    OWN=$PREFIX/libexec/exbuild
    EXBUILD=$PREFIX/bin/exbuild
    mkdir -p "$PREFIX"/{bin,lib} "$OWN/bin"
    cp "$built" "$EXBUILD"
    cp -RH "${built%/*}"/libexec/{phases,exlibs,data,builtin.so,unpack.so,exbuild-fetch,exbuild-zpkg} "$OWN"
    echo 'int extra;' | cc -shared -fPIC -xc - -o "$PREFIX/lib/libextra.so"
}

# needs_extra FILE WAY: it then loads only from its place in the prefix.
needs_extra() {
    patchelf --add-needed libextra.so "$1"
    patchelf --set-rpath "\$ORIGIN/$2/lib" "$1"
}

# bring PROGRAM...: as packaging/ has it.
bring() {
    local name
    for name; do
        cp "$(PATH=/usr/bin:/bin type -P "$name")" "$PREFIX/bin"
        needs_extra "$PREFIX/bin/$name" ..
        ln -s "../../../bin/$name" "$OWN/bin"
    done
}

# without 'PROGRAM...' ARGUMENT...: runs exbuild on a system that lacks these.
without() {
    local as=(--map-root-user)
    ((EUID)) || as=()
    # shellcheck disable=SC2016 # The inner shell expands these.
    PATH=/usr/bin:/bin watched unshare "${as[@]}" --mount bash -ec '
        for name in $0; do
            for file in {/usr/local,/usr,}/bin/$name; do
                [[ ! -x $file ]] || mount --bind /dev/null "$file"
            done
        done
        exec "$@"' "$1" "$EXBUILD" "${@:2}"
}

@test "the recipe of exbuild is clean, and has the project's version" {
    run -0 exbuild --repo "$PROJECT/packaging" --check --strict
    has '0 errors, 0 warnings, 0 style findings in 1 recipe'
    same "$(cd "$PROJECT"/packaging/packages/dev-util/exbuild && echo *.exheres-0)" \
        "exbuild-$(sed -n "s/^  version: '\(.*\)',/\1/p" "$PROJECT/meson.build").exheres-0"
}

@test "its own bash runs the phases and the helpers, and a recipe sees nothing of the prefix" {
    bring bash
    recipe cat/a-1 <<EOF
WORK=\${WORKBASE}
src_install() {
    grep -q libextra /proc/\$\$/maps || die "this is the system's bash"
    ! grep -q /exbuild/runtime /proc/self/maps || die "grep has exbuild's libraries"
    [[ ! -e '$PREFIX' ]] || die "the prefix is shown"
    echo works >data
    edo env dodoc data
}
EOF
    run -0 exbuild -f conda cat/a
    same "$(member conda a share/doc/a-1/data)" works
    run -0 exbuild --doctor
}

@test "libraries that lie beside exbuild are loaded in the sandbox too" {
    needs_extra "$EXBUILD" ..
    needs_extra "$OWN/builtin.so" ../..
    recipe cat/a-1 <<<'DESCRIPTION=$(</proc/self/maps)'
    has libextra "$(exbuild --metadata | jq -r .variables.DESCRIPTION)"
}

@test "--doctor fails if bash cannot load a module" {
    needs_extra "$OWN/unpack.so" nowhere
    run -1 exbuild --doctor
    has 'Cause:   bash exited with status 1 in the sandbox'
}

@test "its own patchelf and micromamba come before those on PATH" {
    bring patchelf
    mkdir tools channel
    printf '#!/bin/sh\nexit 9\n' | tee tools/patchelf >tools/micromamba
    printf '#!/bin/sh\nexit 7\n' >"$OWN/bin/micromamba"
    chmod +x tools/* "$OWN/bin/micromamba"
    recipe cat/a-1 <<'EOF'
WORK=${WORKBASE}
src_install() {
    unset LD_RUN_PATH
    echo 'int word(void) { return 0; }' | edo ${CC} -shared -fPIC -xc - -o libword.so
    echo 'int word(void); int main(void) { return word(); }' | edo ${CC} -xc - -L. -lword -o a
    dolib.so libword.so
    dobin a
}
EOF
    PATH=$PWD/tools:$PATH run -0 exbuild -f conda cat/a
    extract conda a installed
    installed/bin/a
    PATH=$PWD/tools:$PATH run -1 exbuild --channel "$PWD/channel" --plan cat/a
    has 'exited with status 7'
    rm "$OWN/bin/patchelf"
    PATH=$PWD/tools:$PATH run -1 exbuild -f conda --cache-dir ../other-cache cat/a
    has 'patchelf exited with status 9'
}

@test "a build gets its make, patch and xz only where the system has none" {
    bring make patch xz
    recipe cat/a-1 <<'EOF'
WORK=${WORKBASE}
src_prepare() {
    echo old >data
    expatch -p0 "${FILES}"/a.patch.xz
}
src_install() {
    printf 'first:\n\t$(MAKE) second\nsecond:\n\techo made >>data\n' >Makefile
    emake
    type -P make >>data
    dodoc data
}
EOF
    mkdir packages/cat/a/files
    printf -- '--- data\n+++ data\n@@ -1 +1 @@\n-old\n+new\n' | xz >packages/cat/a/files/a.patch.xz
    run -0 exbuild -f conda cat/a
    same "$(member conda a share/doc/a-1/data | xargs)" 'new made /usr/bin/make'
    run -0 without 'make patch xz' -f conda cat/a
    same "$(member conda a share/doc/a-1/data | xargs)" 'new made /exbuild/runtime/bin/make'
    run -0 without 'make patch xz' -f conda --no-sandbox cat/a
    same "$(member conda a share/doc/a-1/data | xargs)" "new made $OWN/bin/make"
}

@test "--source and --since use its git where the system has none" {
    recipe cat/a-1 <<<'src_install() { insinto /usr/share/a; doins *; }'
    mkdir ../copy
    echo secret >../copy/.gitignore
    echo text | tee ../copy/data >../copy/secret
    run -1 without git -f conda --source ../copy cat/a
    has 'cannot take the sources'

    bring git
    run -0 without git -f conda --source ../copy cat/a
    same "$(members conda a | grep ^share)" share/a/data

    git init -q
    echo dist >.gitignore
    git add .
    git -c user.name=Tester -c user.email=tester@example.org commit -qm first
    recipe cat/b-1 </dev/null
    run -0 without git --plan --since HEAD
    has cat/b-1
    lacks cat/a-1
}
