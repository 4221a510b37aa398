# SPDX-License-Identifier: GPL-2.0-or-later
# --bump: moving a recipe to another version.

load ../lib/common
load ../lib/pack
load ../lib/install
load ../lib/locked
load ../lib/waiting

setup() {
    common_setup
    FOLDER=packages/app/tool
    release 1 old old old
    release 2 old new other
    recipe app/tool-1-r3 <<<"DOWNLOADS=file://$TREE/up/\${PV}/\${PNV}.tar"
    exbuild --manifest tool
}

# release VERSION TEXT...: an archive with the files a, b and c.
release() {
    mkdir -p "up/$1/tool-$1"
    echo "$2" >"up/$1/tool-$1/a"
    echo "$3" >"up/$1/tool-$1/b"
    echo "$4" >"up/$1/tool-$1/c"
    tar -cf "up/$1/tool-$1.tar" -C "up/$1" "tool-$1"
}

state() {
    find packages -type f -exec cksum {} + | sort
}

@test "the recipe loses its revision, the Manifest follows, and each failing patch is named" {
    mkdir "$FOLDER/files"
    for name in a b c; do
        printf -- '--- a/%s\n+++ b/%s\n@@ -1 +1 @@\n-old\n+new\n' $name $name >"$FOLDER/files/$name.patch"
    done
    echo 'DEFAULT_SRC_PREPARE_PATCHES=( "${FILES}"/{c,b,a,${PNV}}.patch )' >>"$FOLDER/tool-1-r3.exheres-0"
    before=$(state)
    run -1 exbuild --bump 2 tool
    has 'app/tool-2 cannot be built with 3 of its patches'
    same "$(state)" "$before"
    run -1 exbuild --bump 2 --keep-going tool
    has 'warning: b.patch does not apply: it is already applied'
    has 'warning: c.patch does not apply'
    has "there is no patch $TREE/$FOLDER/files/tool-2.patch"
    lacks a.patch
    same "$(cd "$FOLDER" && echo *)" 'Manifest files tool-2.exheres-0'
    same "$(cut -d' ' -f2 "$FOLDER/Manifest")" tool-2.tar
}

@test "a failure leaves the tree as it was" {
    before=$(state)
    run -1 exbuild --bump 3 tool
    same "$(state)" "$before"
    mkdir up/3
    head -c 700 up/2/tool-2.tar >up/3/tool-3.tar
    run -1 exbuild --bump 3 tool
    has 'do not unpack'
    same "$(state)" "$before"
    run -2 exbuild --bump ../3 tool
    run -1 exbuild --bump 1-r3 tool
    same "$(state)" "$before"
}

@test "an address that does not follow the version is refused" {
    recipe app/tool-1-r3 <<<"DOWNLOADS='file://$TREE/up/1/tool-1.tar -> '\${PNV}.tar"
    run -1 exbuild --bump 2 tool
    has 'would have the sources of app/tool-1-r3'
    [[ -f $FOLDER/tool-1-r3.exheres-0 ]]
}

@test "a download that keeps its name gets its new checksum" {
    recipe app/tool-1-r3 <<<"DOWNLOADS=\"file://$TREE/up/\${PV}/\${PNV}.tar -> tool.tar\""
    exbuild --manifest tool
    exbuild --bump 2 tool
    has "$(sha256sum <up/2/tool-2.tar | cut -c-64)" "$(<"$FOLDER/Manifest")"
}

@test "an archive in files/ is not taken for another version's download of that name" {
    mkdir "$FOLDER/files"
    cp up/*/*.tar "$FOLDER/files"
    recipe app/tool-1-r3 <<<"DOWNLOADS=file://\${FILES}/\${PNV}.tar"
    exbuild --bump 2 tool
    has "$(sha256sum <up/2/tool-2.tar | cut -c-64)" "$(<"$FOLDER/Manifest")"
}

@test "an interrupt leaves the tree as it was" {
    echo 'src_prepare() { sleep infinity; }' >>"$FOLDER/tool-1-r3.exheres-0"
    before=$(state)
    "$EXBUILD" --bump 2 tool &
    eventually grep -q tool-2 "$FOLDER/Manifest"
    signal TERM $!
    ends_with 143 $!
    same "$(state)" "$before"
}

@test "the lock gains what the new version needs, or all is undone" {
    needs_micromamba
    printf 'channels: [lab]\ntoolchain: host\n' >exbuild.yaml
    tool alpha 1
    echo 'DEPENDENCIES="build: app/alpha[>=${PV}]"' >>"$FOLDER/tool-1-r3.exheres-0"
    on_channels --channel ../lab --lock
    before=$(state; cat exbuild.lock)
    run -1 on_channels --channel ../lab --bump 2 tool
    same "$(state; cat exbuild.lock)" "$before"
    tool alpha 2
    on_channels --channel ../lab --bump 2 tool
    has alpha-2-0 "$(<exbuild.lock)"
}

@test "a recipe and a Manifest as Windows saves them move, and the recipe keeps its bytes" {
    sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' "$FOLDER"/{Manifest,tool-1-r3.exheres-0}
    before=$(cksum <"$FOLDER/tool-1-r3.exheres-0")
    exbuild --bump 2 tool
    same "$(cksum <"$FOLDER/tool-2.exheres-0")" "$before"
    same "$(cut -d' ' -f2 "$FOLDER/Manifest")" tool-2.tar
}
